"""A training centre's records: its learners, their attempts, and its courses. Start at `database.py`."""
