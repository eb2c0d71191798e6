"""Grafana Loki, as a source and as a destination."""
