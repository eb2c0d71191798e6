"""Formats that users define: .fmt descriptors, grok patterns and lnav definitions."""
