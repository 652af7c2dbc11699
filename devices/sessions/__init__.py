"""Sessions: one SQLite file each, written as they happen."""
