"""A class's window: a tile for each trainee, one trainee's monitor, and the table of results."""
