"""Which lines below a record belong to it."""
