"""The program: command line, live monitor, training, review and screen."""

import dsp  # noqa: F401 - it makes the import paths of earlier releases work
