"""Commands become a target state, and that becomes channel levels over time. No I/O."""
