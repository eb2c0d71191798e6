"""The rules for fields that all formats share."""
