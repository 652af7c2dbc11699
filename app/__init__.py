"""The program: command line, live monitor, training, review and screen."""
