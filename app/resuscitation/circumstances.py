"""Which time is held against the rescuer, and which is not."""

from app.resuscitation.spans import Periods, Span
from dsp.compressions.events import PAUSE_S

SETTLING_S = 3.0  # around a gap, a sensor may miss compressions for this long


class Circumstances:
    """What was going on besides compressions: a drill's calls, a lost sensor, and an organised rhythm."""

    def __init__(self, longest_pause_s: float) -> None:
        self.longest_pause_s = longest_pause_s
        self.is_drill = False
        self.wanted = Periods()
        self.sensor_gaps = Periods()
        self.organised = Periods()

    def judged_in_set(self, span: Span) -> list[Span]:
        """The parts of a set of compressions that count."""
        return self._where_wanted(list(self.sensor_gaps.outside(span)))

    def judged_in_wait(self, wait: Span) -> list[Span]:
        """The parts of a wait between sets that count, unless it `may_have_pulse`."""
        return self._where_wanted(self.sensed_in_wait(wait))

    def sensed_in_wait(self, wait: Span) -> list[Span]:
        """The parts in which the sensor would have shown a compression."""
        if not any(self.sensor_gaps.inside(wait)):
            return [wait]
        parts: list[Span] = []
        for part in self.sensor_gaps.outside(wait):
            if parts and part.start_s - parts[-1].stop_s <= PAUSE_S:  # no CPR to speak of fits in so brief a dropout
                parts[-1] = Span(parts[-1].start_s, part.stop_s)
            else:
                parts.append(part)
        return [part for part in parts if part.length_s > SETTLING_S]

    def may_have_pulse(self, wait: Span) -> bool:
        """Whether a long wait was mostly in an organised rhythm. A drill knows better, and says when to compress."""
        if self.is_drill or wait.length_s <= self.longest_pause_s:
            return False
        return sum(part.length_s for part in self.organised.inside(wait)) > wait.length_s / 2

    def _where_wanted(self, spans: list[Span]) -> list[Span]:
        return [part for span in spans for part in self.wanted.inside(span)] if self.is_drill else spans
