"""From what a sensor delivers to signals that the methods can read."""
