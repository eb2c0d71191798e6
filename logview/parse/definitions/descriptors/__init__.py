""".fmt descriptors: a record string, and the class that says what its placeholders are."""
