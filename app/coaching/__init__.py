"""What a rescuer hears: the spoken prompts, and a tone for each compression."""
