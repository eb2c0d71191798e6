"""What carries another program's line: envelopes, syslog, prefixes."""
