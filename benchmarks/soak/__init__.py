"""Three bridges through commands, broker restarts and kills."""
