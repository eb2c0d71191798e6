"""JSON records, and the dialects of loggers and schemas."""
