"""Runs a canceller on one signal, and lets it be exchanged without a break in the trace."""

import numpy as np

from dsp.cancellers import CANCELLERS, Reference
from dsp.signals import Samples, to_samples
from dsp.stream import BRIEF_GAP, Hold, SampleBuffer

WARM_UP = to_samples(8.0)  # a new canceller first learns from this much of the past


class Cleaner:
    """Output sample n belongs to input sample n, and leaves `delay_samples` later."""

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

    def switch(self, name: str) -> None:
        self._canceller = CANCELLERS[name]()
        self.name = name
        self._born_at = self._fed = max(0, self._signal.end - WARM_UP)

    def __call__(self, samples: Samples, reference: Reference) -> Samples:
        self._signal.append(samples)
        self._bridged.append(self._bridge(samples))
        for tape, new in zip(self._reference, reference, strict=True):
            tape.append(new)
        unfed = Reference(*(tape[self._fed :] for tape in self._reference))
        unfed = unfed._replace(last_deepest=unfed.last_deepest - self._born_at)  # a canceller counts from its birth
        artifact = self._canceller(self._bridged[self._fed :], unfed)
        self._fed = self._signal.end
        count = self._fed - self.delay_samples - self._sent
        if count <= 0:
            return np.empty(0)
        self._sent += count
        return self._signal[self._sent - count : self._sent] - artifact[-count:]
