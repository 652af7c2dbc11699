"""What good CPR is, and how a rescuer is told."""
