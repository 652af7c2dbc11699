"""The monitor's face."""
