"""How an answer is drawn: its table, and its chart over time."""
