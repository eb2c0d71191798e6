"""Why a line was not read, for its explanation."""
