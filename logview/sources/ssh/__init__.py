"""Files on other machines, read through the system's ssh."""
