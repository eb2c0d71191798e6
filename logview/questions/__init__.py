"""Questions about many events, each answered by a table: statistics, comparisons and SQL."""
