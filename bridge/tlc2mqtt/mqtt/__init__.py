"""The connection, topics, payloads and discovery. No other package knows a topic."""
