"""The warning on every screen and every page."""

WARNING = "For training and review. Not a medical device."
