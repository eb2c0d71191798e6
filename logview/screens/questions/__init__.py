"""The dialogs that ask the logs a question."""
