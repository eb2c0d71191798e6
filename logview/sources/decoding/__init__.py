"""From bytes as they were saved to lines of UTF-8."""
