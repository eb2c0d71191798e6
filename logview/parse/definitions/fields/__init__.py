"""From the fields that a definition captures to an event."""
