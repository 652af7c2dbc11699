"""The controls of a drill."""
