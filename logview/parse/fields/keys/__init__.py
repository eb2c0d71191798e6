"""Which keys of a record, be it JSON, pairs or a row, give which fields."""
