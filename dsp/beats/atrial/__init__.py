"""Methods that take the ventricles' activity out of one lead, and leave the atrial signal.

Each public module here is one method, offered under the module's name. It sets `EXTRACTOR` to its class.
"""

from collections.abc import Callable, Sequence
from typing import Protocol

from dsp.beats.terms import Beat
from dsp.catalog import Catalog
from dsp.signals import Samples
from dsp.stream import SampleBuffer

HOP = 100  # samples that a method returns at each call
TRAILING = 164  # a hop of the output ends this long before the moment at which it is worked out
HISTORY = 1000  # samples of ECG that a method may read


class Extractor(Protocol):
    """What an atrial method implements. It is called once every `HOP` samples."""

    def __call__(self, ecg: SampleBuffer, beats: Sequence[Beat], now: int) -> Samples:
        """The `HOP` samples that end at `now − TRAILING`, given the beats that became known during the last hop.

        It may read `ecg` from `now − HISTORY` to `now`. A method is made anew after a gap of about a second.
        """
        ...


EXTRACTORS: Catalog[Callable[[], Extractor]] = Catalog(__name__, "EXTRACTOR")
