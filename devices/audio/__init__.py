"""Sound, scheduled by sample count in one open stream."""
