"""cprscope for notebooks and scripts. This is the supported interface, and docs/python.md is its manual.

>>> import cprscope
>>> found = cprscope.analyze("case.edf", filter="lms")
>>> found.signals[["time_s", "clean_mv"]]

cprscope is not a medical device. Never use it to treat a patient.
"""

from importlib.metadata import version as _version

from cprscope._analysis import Analysis, analyze
from cprscope._methods import ATRIAL_METHODS, DETECTORS, FILTERS
from cprscope._reading import Signals, read
from cprscope._stream import CleanedBlock, StreamCleaner
from devices.errors import InputError

__version__ = _version("cprscope")
__all__ = [
    "ATRIAL_METHODS",
    "DETECTORS",
    "FILTERS",
    "Analysis",
    "CleanedBlock",
    "InputError",
    "Signals",
    "StreamCleaner",
    "analyze",
    "read",
]
