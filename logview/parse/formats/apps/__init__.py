"""The text logs of applications and their logging libraries."""
