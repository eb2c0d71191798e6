"""From a selector to lines: pages, traces, following, older lines and counts."""
