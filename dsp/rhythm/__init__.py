"""What the rhythm is, and whether to shock it."""
