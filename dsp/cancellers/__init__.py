"""Methods that estimate the compression artifact in an ECG.

Each public module here is one method, offered under the module's name. It sets `CANCELLER` to its class.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from dsp.catalog import Catalog
from dsp.signals import Samples


class Reference(NamedTuple):
    """What is known of the compressions, sample by sample beside the ECG."""

    position: Samples  # the chest's, as in `Movement`
    velocity: Samples
    last_deepest: Samples  # where the last compression reported by this sample was deepest; −inf before the first


class Canceller(Protocol):
    """What a method implements. It is called with consecutive blocks of any length, at 250 Hz."""

    delay_samples: int

    def __call__(self, ecg_mv: Samples, reference: Reference) -> Samples:
        """The artifact, as many samples as came in, `delay_samples` late. It is finite, also across gaps."""


CANCELLERS: Catalog[Callable[[], Canceller]] = Catalog(__name__, "CANCELLER")
