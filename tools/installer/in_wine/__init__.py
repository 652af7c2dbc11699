"""What the check runs on the installed Python."""
