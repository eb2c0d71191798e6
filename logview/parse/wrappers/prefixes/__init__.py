"""What tools put before each line when they mix or stamp the lines of other programs."""
