"""The one model of a resuscitation, and the targets that it is held to. Start at `course.py`."""
