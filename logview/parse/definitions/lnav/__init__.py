"""The JSON definitions of lnav."""
