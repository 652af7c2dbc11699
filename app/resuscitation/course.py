"""The course of one resuscitation: its phase, and its sets, pauses, cycles and shocks.

The live screen, the coach, the virtual patient and the debrief each read a `Course`, so they cannot disagree. It has no
thread and no clock. Each kind of input must come in time order, but the kinds may run ahead of one another, as they do
live: the figures come out the same.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field

from app.resuscitation.circumstances import Circumstances
from app.resuscitation.guidelines import Guideline
from app.resuscitation.ledger import CompressionSet, Ledger, LedgerEntry
from app.resuscitation.moment import Moment, Phase
from app.resuscitation.spans import ALWAYS, Span, span_of_samples
from app.resuscitation.tally import Tally
from devices.events import CprCall, Event, EventKind
from dsp.compressions.events import PAUSE_S, Compression
from dsp.pipeline import Results
from dsp.rhythm.terms import Assessment, Rhythm, Verdict

OVERDUE_S = 7.0  # told then, a rescuer is back on the chest within the guidelines' ten
CYCLE_S = 120.0
BREAK_S = 40.0  # after a longer wait, CPR begins anew


@dataclass
class _Cycle:
    """Two minutes of CPR, or less if a break cuts them short."""

    span: Span
    follows_on: bool  # from the cycle before, with no break between
    tally: Tally = field(default_factory=Tally)


class Course:
    """Without `has_sensor`, compressions come from the ECG, which misses some, so nobody is told to resume."""

    def __init__(self, guideline: Guideline, has_sensor: bool = True) -> None:
        self.has_sensor = has_sensor
        self.time_s = 0.0
        self.shocks: list[Event] = []
        self._guideline = guideline
        self._circumstances = Circumstances(guideline.longest_pause_s)
        self._ledger = Ledger(self._circumstances)
        self._tally = Tally()
        self._cycles: list[_Cycle] = []
        self._latest: Compression | None = None
        self._assessment = Assessment(0.0, Verdict())
        self._sensor_is_lost = False

    @property
    def guideline(self) -> Guideline:
        """A new one is held to the whole course."""
        return self._guideline

    @guideline.setter
    def guideline(self, guideline: Guideline) -> None:
        self._guideline = guideline
        self._circumstances.longest_pause_s = guideline.longest_pause_s
        self._ledger.reopen(-math.inf)

    # What goes in

    def follow(self, results: Results, time_s: float) -> None:
        """Takes in all that the pipeline found up to `time_s`."""
        for gap in results.sensor_gaps:
            self.add_sensor_gap(span_of_samples(gap))
        for compression in results.compressions:
            self.add_compression(compression)
        for assessment in results.assessments:
            self.add_assessment(assessment)
        self._sensor_is_lost = results.sensor_lost
        self.advance(time_s)

    def advance(self, time_s: float) -> None:
        self.time_s = max(self.time_s, time_s)

    def add_compression(self, compression: Compression) -> None:
        wait = Span(self._latest.time_s if self._latest else -math.inf, compression.time_s)
        self._latest = compression
        self._ledger.add(compression.time_s)
        self._turn_cycle(wait)
        interval_s = wait.length_s if wait.length_s <= PAUSE_S and not compression.after_gap else math.nan
        self._tally.add(compression, interval_s)
        self._cycles[-1].tally.add(compression, interval_s)
        self.advance(compression.time_s)

    def add_assessment(self, assessment: Assessment) -> None:
        self._assessment = assessment
        self._circumstances.organised.switch(assessment.time_s, assessment.verdict.rhythm is Rhythm.ORGANISED)
        self._ledger.reopen(assessment.time_s)

    def add_sensor_gap(self, gap: Span) -> None:
        self._circumstances.sensor_gaps.add(gap)
        self._ledger.reopen(gap.start_s)

    def add_event(self, event: Event) -> None:
        """It may lie ahead, as in a replay, and counts once its time has come."""
        if event.kind is EventKind.SHOCK:
            self.shocks.append(event)
        elif event.kind is EventKind.CPR:
            self._ledger.reopen(event.time_s if self.is_drill else -math.inf)
            self._circumstances.is_drill = True
            self._circumstances.wanted.switch(event.time_s, event.text == CprCall.WANTED)

    # What comes out

    @property
    def moment(self) -> Moment:
        """Where it stands now."""
        shocks_given = bisect_right(self.shocks, self.time_s, key=lambda shock: shock.time_s)
        cpr_wanted = self._circumstances.wanted.holds_at(self.time_s) if self.is_drill else None
        return Moment(
            time_s=self.time_s,
            phase=self._phase(cpr_wanted),
            assessment=self._assessment,
            compression=self._latest,
            in_set=self.sets[-1].compressions if self.sets else 0,
            hands_off_s=self._hands_off_s(),
            cycle_began_s=self._cycles[-1].span.start_s if self._cycles else -math.inf,
            change_is_due=bool(self._cycles) and self._cycles[-1].follows_on,
            since_shock_s=self.time_s - self.shocks[shocks_given - 1].time_s if shocks_given else math.inf,
            cpr_wanted=cpr_wanted,
        )

    @property
    def is_drill(self) -> bool:
        return self._circumstances.is_drill

    @property
    def sets(self) -> list[CompressionSet]:
        return self._ledger.sets

    @property
    def pauses(self) -> list[Span]:
        """Those that are held against the rescuer."""
        return [pause for entry in self._entries() for pause in entry.pauses]

    @property
    def with_pulse(self) -> list[Span]:
        """The long waits that are not, since the patient may have had a pulse."""
        return [entry.with_pulse for entry in self._entries() if entry.with_pulse]

    @property
    def without_sensor(self) -> list[Span]:
        """The times since the first compression in which the sensor was lost."""
        first_s = self.sets[0].span.start_s if self.sets else self.time_s
        return list(self._circumstances.sensor_gaps.inside(Span(first_s, self.time_s)))

    @property
    def wanted(self) -> list[Span]:
        """The times at which a drill asked for CPR."""
        return list(self._circumstances.wanted.inside(Span(-math.inf, self.time_s)))

    @property
    def fraction(self) -> float:
        """Of the time that is judged, the share outside pauses. It is quick enough to be read for each frame."""
        return self._ledger.fraction(self.time_s)

    @property
    def figures(self) -> dict[str, float]:
        """By their keys in `summary.json`. What was not measured is NaN."""
        return self._tally.figures(self._guideline) | _continuity(self._entries(), ALWAYS)

    @property
    def cycles(self) -> list[tuple[Span, dict[str, float]]]:
        """Each two minutes of CPR, with their own figures. The last stops at the latest compression."""
        entries = self._entries()
        last_s = self._latest.time_s if self._latest else 0.0
        return [
            (
                Span(cycle.span.start_s, min(cycle.span.stop_s, last_s)),
                cycle.tally.figures(self._guideline) | _continuity(entries, cycle.span),
            )
            for cycle in self._cycles
        ]

    def _entries(self) -> list[LedgerEntry]:
        return self._ledger.entries(self.time_s)

    def _turn_cycle(self, wait: Span) -> None:
        """Begins a cycle if the compression that ends this wait belongs to a new one."""
        if wait.length_s > BREAK_S:
            if self._cycles:  # a break cuts its cycle short
                start_s, stop_s = self._cycles[-1].span
                self._cycles[-1].span = Span(start_s, min(stop_s, wait.stop_s))
            self._cycles.append(_Cycle(Span(wait.stop_s, wait.stop_s + CYCLE_S), follows_on=False))
        elif wait.stop_s >= (end_s := self._cycles[-1].span.stop_s):
            self._cycles.append(_Cycle(Span(end_s, end_s + CYCLE_S), follows_on=True))

    def _hands_off_s(self) -> float:
        if self._latest is None:
            return 0.0
        parts = self._circumstances.judged_in_wait(Span(self._latest.time_s, self.time_s))
        goes_on = bool(parts) and parts[-1].stop_s == self.time_s and parts[-1].length_s > PAUSE_S
        return parts[-1].length_s if goes_on else 0.0

    def _phase(self, cpr_wanted: bool | None) -> Phase:
        if self._sensor_is_lost or not self.has_sensor:
            return Phase.UNMEASURED
        if cpr_wanted is False:
            return Phase.NOT_WANTED
        if self._latest is None:
            return Phase.BEFORE_CPR
        wait = Span(self._latest.time_s, self.time_s)
        if wait.length_s <= PAUSE_S:
            return Phase.COMPRESSING
        if cpr_wanted is None and self._assessment.verdict.rhythm is Rhythm.ORGANISED:
            return Phase.MAY_HAVE_PULSE
        sensed = self._circumstances.sensed_in_wait(wait)
        is_overdue = bool(sensed) and sensed[-1].length_s >= OVERDUE_S
        return Phase.OVERDUE if is_overdue else Phase.PAUSED


def _continuity(entries: Iterable[LedgerEntry], span: Span) -> dict[str, float]:
    """The fraction within this span, and the pauses that began in it."""
    judged_s = 0.0
    paused_s = 0.0
    lengths_s = []
    for entry in entries:
        judged_s += sum(map(span.shared_s, entry.judged))
        paused_s += sum(map(span.shared_s, entry.pauses))
        lengths_s += [pause.length_s for pause in entry.pauses if span.start_s <= pause.start_s < span.stop_s]
    return {
        "compression_fraction": 1 - paused_s / judged_s if judged_s else math.nan,
        "pauses": len(lengths_s),
        "longest_pause_s": max(lengths_s, default=math.nan),
    }
