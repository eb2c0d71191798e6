"""The text logs of servers and systems."""
