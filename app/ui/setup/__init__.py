"""The dialogs for sensors, sound and targets."""
