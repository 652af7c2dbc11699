"""The window on a centre's records, and the papers that it prints."""
