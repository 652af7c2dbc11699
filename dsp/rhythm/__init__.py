"""Names the rhythm, and advises whether to shock it."""
