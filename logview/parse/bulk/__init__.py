"""Reading a chunk by column, without an event for each line."""
