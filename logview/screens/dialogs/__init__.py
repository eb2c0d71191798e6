"""Dialogs. Each is given what it shows and returns a result; none knows the main screen."""
