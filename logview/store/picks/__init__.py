"""What the user has picked out: marks, a range and highlights."""
