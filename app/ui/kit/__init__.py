"""Colours, icons and widgets that several screens share."""
