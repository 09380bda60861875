"""Each section starts what it needs, and yields figures."""
