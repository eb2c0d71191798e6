"""What has been read: a track for each stream, and a ring of their newest blocks."""
