"""Runs a canceller on one signal, and lets it be exchanged without a break in the trace."""

import numpy as np

from dsp.cancellers import CANCELLERS, Canceller, Reference
from dsp.signals import Samples, to_samples
from dsp.stream import BRIEF_GAP, Hold, SampleBuffer

WARM_UP = to_samples(8.0)  # a new canceller first learns from this much of the past


class Cleaner:
    """Subtracts the named canceller's estimate of the artifact from a signal.

    Output sample n belongs to input sample n, and leaves `delay_samples` later.
    """

    def __init__(self, name: str) -> None:
        self._signal = SampleBuffer(WARM_UP)
        self._bridged = SampleBuffer(WARM_UP)
        self._bridge = Hold(limit=BRIEF_GAP)
        self._reference = [SampleBuffer(WARM_UP) for _ in Reference._fields]
        self._sent = 0
        self.switch(name)

    @property
    def delay_samples(self) -> int:
        return self._canceller.delay_samples

    def switch(self, name: str, own: Canceller | None = None) -> None:
        self._canceller = own or CANCELLERS[name]()
        self.name = name
        self._started_at = max(0, self._signal.end - WARM_UP)
        self._fed = self._started_at

    def __call__(self, samples: Samples, reference: Reference) -> Samples:
        self._signal.append(samples)
        self._bridged.append(self._bridge(samples))
        for buffer, new in zip(self._reference, reference, strict=True):
            buffer.append(new)
        unfed = Reference(*(buffer[self._fed :] for buffer in self._reference))
        # A canceller counts samples from the first one that it was given.
        unfed = unfed._replace(last_deepest=unfed.last_deepest - self._started_at)
        artifact = self._canceller(self._bridged[self._fed :], unfed)
        self._fed = self._signal.end
        count = self._fed - self.delay_samples - self._sent
        if count <= 0:  # also after a switch to a slower canceller, until it has caught up
            return np.empty(0)
        self._sent += count
        return self._signal[self._sent - count : self._sent] - artifact[-count:]
