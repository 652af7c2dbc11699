"""The controls of a drill, and the trainees' history."""
