"""The rhythm over time, as stretches."""

from collections import deque
from typing import NamedTuple

from app.resuscitation.spans import Span
from dsp.rhythm.terms import Advice, Assessment, Rhythm

SHOWN_S = 300.0


class Stretch(NamedTuple):
    """A time in which the monitor's reading stayed the same."""

    start_s: float
    stop_s: float
    rhythm: Rhythm
    advice: Advice
    compressing: bool

    @property
    def span(self) -> Span:
        return Span(self.start_s, self.stop_s)


class Timeline:
    """Joins assessments into stretches of one reading, and keeps the last `keep_s` seconds of them."""

    def __init__(self, keep_s: float = SHOWN_S) -> None:
        self.stretches: deque[Stretch] = deque()
        self._keep_s = keep_s

    def until(self, stop_s: float) -> tuple[Stretch, ...]:
        """The stretches, with the last one drawn out to `stop_s`, the end of the recording."""
        if not self.stretches:
            return ()
        *earlier, last = self.stretches
        return (*earlier, last._replace(stop_s=stop_s))

    def add(self, assessment: Assessment) -> None:
        now_s = assessment.time_s
        state = (assessment.verdict.rhythm, assessment.verdict.advice, assessment.compressing)
        if self.stretches:
            self.stretches[-1] = self.stretches[-1]._replace(stop_s=now_s)
        last = self.stretches[-1] if self.stretches else None
        if last is None or (last.rhythm, last.advice, last.compressing) != state:
            self.stretches.append(Stretch(now_s, now_s, *state))
        while self.stretches[0].stop_s < now_s - self._keep_s:
            self.stretches.popleft()
