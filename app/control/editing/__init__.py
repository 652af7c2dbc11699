"""Writing a drill: the draft, its mistakes, and its files."""
