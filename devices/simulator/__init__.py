"""A simulated patient, rescuer and sensors. Everything runs at 250 Hz, and a seed fixes it."""
