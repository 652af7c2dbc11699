"""Words and numbers that the screen, the report and the files share."""
