"""SQL over the events, by DuckDB in a process of its own."""
