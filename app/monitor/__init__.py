"""The live monitor without its screen: threads, state, and the words to show."""
