"""Widgets, which only show state and send intents."""
