"""Lines of one shape, from which any field can be had for all of them at once."""
