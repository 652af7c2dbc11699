"""The editor of drills."""
