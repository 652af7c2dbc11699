"""Joining a phone: its code, and what its browser will ask."""
