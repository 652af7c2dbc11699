"""The debrief as a column of blocks, which the window and the PDF both draw."""
