"""Methods that judge the rhythm.

Each public module here is one method, offered under the module's name. It sets `DETECTOR` to its class.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from dsp.catalog import Catalog
from dsp.rhythm.terms import Verdict
from dsp.signals import Samples


class Window(NamedTuple):
    """The last seconds of readable signal, without gaps."""

    ecg_mv: Samples
    clean_mv: Samples


class Detector(Protocol):
    """A detector is made anew after every fault, so it may remember its earlier windows."""

    every_s: float
    shortest_s: float
    longest_s: float

    def __call__(self, window: Window) -> Verdict: ...


DETECTORS: Catalog[Callable[[], Detector]] = Catalog(__name__, "DETECTOR")
