"""What the Help menu opens. It is loaded only when it is wanted, so that it adds nothing to the start."""
