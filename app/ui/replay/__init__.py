"""The controls of a replay, and the inspector."""
