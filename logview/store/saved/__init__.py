"""What comes back when the same logs are opened again."""
