"""Drills: their files, and how one runs against a virtual patient."""
