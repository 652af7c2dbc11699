"""Turns what a sensor delivers into signals that the methods can read."""
