"""Local files: read once, followed through rotation, or found in a folder."""
