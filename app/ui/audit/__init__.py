"""The audit of many cases, in a window and on paper."""
