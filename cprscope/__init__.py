"""cprscope for notebooks and scripts. This is the supported interface, and docs/python.md is its manual.

>>> import cprscope
>>> found = cprscope.analyze("case.edf", filter="lms")
>>> found.signals[["time_s", "clean_mv"]]

cprscope is not a medical device. Never use it to treat a patient.
"""

from importlib.metadata import version as _version

from cprscope._own_packages import own_packages as _own_packages

with _own_packages():
    from cprscope._analysis import Analysis, analyze
    from cprscope._methods import ATRIAL_METHODS, DETECTORS, FILTERS
    from cprscope._methods import load_methods_and_formats as _load_methods_and_formats
    from cprscope._reading import Signals, read
    from cprscope._stream import CleanedBlock, StreamCleaner
    from devices.errors import InputError

    _load_methods_and_formats()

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
