"""Sensors on serial ports: bytes to frames, frames to samples, samples to one shared clock."""
