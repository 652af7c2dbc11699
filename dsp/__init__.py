"""Signal processing. Every stage is causal, keeps bounded state, and ignores how its input is cut into blocks."""
