"""Raw reads become confirmed faults and derating. No I/O."""
