"""The viewer's memory: a ring of packed blocks, and filtered, merged views of all of a log."""
