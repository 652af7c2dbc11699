"""The names of the methods."""

from devices.files.formats import FORMATS
from dsp.beats.atrial import EXTRACTORS
from dsp.cancellers import CANCELLERS
from dsp.catalog import Methods
from dsp.rhythm import detectors

FILTERS = CANCELLERS.names
DETECTORS = detectors.DETECTORS.names
ATRIAL_METHODS = EXTRACTORS.names


def load_methods_and_formats() -> None:
    """Imports now what the program imports when it is first used."""
    for catalog in (CANCELLERS, detectors.DETECTORS, EXTRACTORS, FORMATS):
        catalog.load()


def checked_methods(canceller: str, detector: str = "auto", atrial: str = "auto") -> Methods:
    """The methods of these names. Raises ValueError for a wrong one, before a long file has been read."""
    for argument, name, names in (
        ("filter", canceller, FILTERS),
        ("detector", detector, DETECTORS),
        ("atrial", atrial, ATRIAL_METHODS),
    ):
        if name not in names:
            raise ValueError(f"{argument} is {name!r}, but must be one of {', '.join(names)}")
    return Methods(canceller, detector, atrial)
