"""Where the selected items end: on stdout as they come, or in a report that is given at the end."""
