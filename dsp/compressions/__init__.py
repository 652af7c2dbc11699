"""Finds and measures chest compressions, and gives the cancellers their reference."""
