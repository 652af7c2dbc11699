"""What the atrial methods share: a template that is subtracted at each beat, and updated from it afterwards."""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from dsp.beats.atrial import HISTORY, HOP, TRAILING
from dsp.beats.shifting import REACH, delayed, read_from
from dsp.beats.terms import Beat
from dsp.signals import Samples
from dsp.stream import SampleBuffer

AHEAD = 250  # samples; a template reaches beyond the present


class Accumulator:
    """A sliding sum of signals, sliced by sample number, from `HISTORY` before the present to `AHEAD` after it."""

    def __init__(self) -> None:
        self._values = np.zeros(HISTORY + AHEAD)
        self._first = 0

    def move_to(self, now: int) -> None:
        by = min(abs(now - HISTORY - self._first), len(self._values))
        self._first = now - HISTORY
        self._values = np.concatenate((self._values[by:], np.zeros(by)))

    def __getitem__(self, span: slice) -> Samples:
        return self._values[span.start - self._first : span.stop - self._first]

    def under(self, start: float, count: int) -> Samples:
        """A writable view of `count` values, from the sample in which `start` falls."""
        return self[math.floor(start) : math.floor(start) + count]

    def add(self, start: float, samples: Samples) -> None:
        """Adds a signal that begins at a fractional sample number."""
        self.under(start, len(samples))[:] += delayed(samples, start % 1)


class Subtracter:
    """The base of the methods that subtract a template `w` from the ECG `y`.

    Inside a beat's window `e = y − w[i]`, and outside it `e = y`. The next beat cuts a window short.
    """

    before = 0  # samples from the window's start to the beat's anchor
    length = 0  # of the window, in samples

    def __init__(self) -> None:
        self._ventricular = Accumulator()
        self._pending: deque[Beat] = deque()

    def __call__(self, ecg: SampleBuffer, beats: Sequence[Beat], now: int) -> Samples:
        self.move_to(now)
        for beat in beats:
            self._learn_until(ecg, beat.anchor - self.before, is_beat=True)
            self.lay(beat)
            self._pending.append(beat)
        self._learn_until(ecg, now - TRAILING + HOP - REACH, is_beat=False)
        return self.leave(ecg, now - TRAILING - HOP)

    def move_to(self, now: int) -> None:
        self._ventricular.move_to(now)

    def template_for(self, beat: Beat) -> Samples:
        """The `length` samples to subtract at this beat, in millivolts."""
        raise NotImplementedError

    def learn(self, beat: Beat, seen_mv: Samples) -> None:
        """Updates the template from `seen_mv`, the ECG in this beat's window up to the next beat's."""
        raise NotImplementedError

    def lay(self, beat: Beat) -> None:
        """Places the beat's template in the ventricular signal, over the tail of the one before."""
        self._ventricular.under(beat.anchor - self.before, self.length)[:] = 0
        self._ventricular.add(beat.anchor - self.before, self.template_for(beat))

    def leave(self, ecg: SampleBuffer, start: int) -> Samples:
        """The atrial signal in the hop from `start`: the ECG less the templates."""
        return ecg[start : start + HOP] - self._ventricular[start : start + HOP]

    def _learn_until(self, ecg: SampleBuffer, stop: float, is_beat: bool) -> None:
        """Learns from each pending beat whose window has ended by `stop`, or is cut short there by a new beat."""
        while self._pending and (is_beat or self._pending[0].anchor - self.before + self.length <= stop):
            beat = self._pending.popleft()
            start = beat.anchor - self.before
            seen_mv = read_from(ecg, start, max(1, min(self.length, int(stop - start))))
            if math.isfinite(seen_mv.sum()):
                self.learn(beat, seen_mv)
