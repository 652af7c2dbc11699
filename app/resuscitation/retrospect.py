"""A course so far, looked back on. Only the time in arrest is judged, and only a person's technique."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from app.resuscitation.breaths import BreathLog, Known
from app.resuscitation.cycles import cycles_of, is_scrap
from app.resuscitation.episodes import Mark, Stage, episodes_of
from app.resuscitation.guidelines import Guideline
from app.resuscitation.pauses import Judge, PauseKind, sensed_in
from app.resuscitation.proposal import Observations
from app.resuscitation.sets import CompressionSet, Sets, Strokes
from app.resuscitation.spans import ALWAYS, Periods, Span
from app.resuscitation.tally import technique
from app.resuscitation.unmeasured import unmeasured_spans
from app.resuscitation.ventilation import AnyBreath, breaths_in
from devices.events import Event
from dsp.capnography import Breath
from dsp.signals import Mask


class Cycle(NamedTuple):
    """CPR from one rhythm check or shock to the next. A scrap of one has no figures."""

    span: Span
    figures: dict[str, float]


class Retrospect:
    """The episodes, pauses, cycles and figures of a course so far.

    `Course.look_back` makes one. It holds until that course takes in something more.
    """

    def __init__(
        self,
        guideline: Guideline,
        marks: Sequence[Mark],
        seen: Observations,
        compressions: Sets,
        sets: list[CompressionSet],
        shocks: list[Event],
        breaths: Sequence[Breath],
        sensor_gaps: Periods,
        is_drill: bool,
        breath_log: BreathLog | None = None,
        checks_s: Sequence[float] = (),
        moving: Periods | None = None,
        pause_kinds: Mapping[float, PauseKind] | None = None,
    ) -> None:
        self.guideline = guideline
        self.marks = list(marks)
        self.seen = seen
        self.sets = sets
        self.shocks = shocks
        self.breath_log = breath_log or BreathLog()
        # A drill's capnogram is simulated, and so proves no breath.
        is_known = self.breath_log.known is not Known.NOT
        given = breaths_in(self.breath_log.given, Span(-math.inf, seen.now_s)) if is_known else ()
        logged = breaths_in(self.breath_log.logged, Span(-math.inf, seen.now_s))
        self.has_logged_breaths = not given and len(logged) > len(breaths)
        self.breaths: Sequence[AnyBreath] = (
            logged if self.has_logged_breaths else given if given or is_drill else breaths
        )
        self.jolts = compressions.jolts
        self.is_drill = is_drill
        self.episodes = episodes_of(marks)
        self._compressions = compressions
        self.unmeasured = unmeasured_spans(sets, moving, seen.now_s) if moving else []
        self._sensor_gaps = sensor_gaps.joined(self.unmeasured) if self.unmeasured else sensor_gaps
        in_arrest = Periods()
        for episode in self.episodes:
            in_arrest.switch(episode.span.start_s, episode.stage is Stage.ARREST)
        self.arrests = list(in_arrest.inside(Span(-math.inf, seen.now_s)))
        judge = Judge(in_arrest, self._sensor_gaps, seen.shocks_s, is_drill, checks_s, compressions.patience_s)
        self._account = judge.account(sets, seen.now_s)
        self.pauses = self._account.pauses
        for time_s, kind in (pause_kinds or {}).items():
            self.pauses = [one._replace(kind=kind) if one.span.holds(time_s) else one for one in self.pauses]

    @property
    def fraction(self) -> float:
        """The compression fraction: the share of the judged time that lies outside pauses."""
        return self._account.fraction(ALWAYS)

    def fraction_without(self, paused_s: float) -> float:
        """The compression fraction as if `paused_s` of the pauses had never been."""
        judged_s = sum(span.length_s for span in self._account.judged)
        return self.fraction * judged_s / (judged_s - paused_s) if judged_s > paused_s else math.nan

    @property
    def by_person(self) -> Strokes:
        """The compressions that people gave in arrest."""
        strokes, by_machine = self._strokes
        return strokes.where(~by_machine)

    @property
    def by_machine(self) -> Strokes:
        strokes, by_machine = self._strokes
        return strokes.where(by_machine)

    @property
    def delays(self) -> list[Span]:
        """For each arrest, the wait from its onset to its first compression, as far as a sensor watched it."""
        delays = []
        for arrest in self.arrests:
            first_s = next((one.span.start_s for one in self.sets if arrest.shared_s(one.span)), arrest.stop_s)
            if first_s > arrest.start_s:
                delays += sensed_in(Span(arrest.start_s, first_s), self._sensor_gaps)
        return delays

    @property
    def without_sensor(self) -> list[Span]:
        """The times in arrest at which the sensor was lost, or moved with nothing to measure."""
        return [gap for arrest in self.arrests for gap in self._sensor_gaps.inside(arrest)]

    @property
    def cycles(self) -> list[Cycle]:
        spans = cycles_of(self.arrests, self.sets, self.pauses, self.seen.shocks_s)
        return [Cycle(span, {} if is_scrap(span, self.sets) else self.figures(span)) for span in spans]

    def figures(self, within: Span = ALWAYS) -> dict[str, float]:
        """The figures of CPR in this span, by their keys in `summary.json`. What was not measured is NaN."""
        strokes, by_machine = self._strokes
        # A set that begins at the span's end belongs to the next span, but one that stops there belongs to this.
        ends_a_set = any(one.span.stop_s == within.stop_s for one in self.sets)
        before_end = strokes.times_s <= within.stop_s if ends_a_set else strokes.times_s < within.stop_s
        inside = (strokes.times_s >= within.start_s) & before_end
        return {
            "compressions": int(inside.sum()),
            **technique(strokes.where(inside & ~by_machine), self.guideline),
            **self._account.figures(within),
            "machine_compressions": int((inside & by_machine).sum()),
        }

    @cached_property
    def _strokes(self) -> tuple[Strokes, Mask]:
        """The compressions in arrest, and which of them a machine gave."""
        strokes, by_machine = self._compressions.strokes()
        in_arrest = np.zeros(len(by_machine), bool)
        for start_s, stop_s in self.arrests:
            in_arrest |= (strokes.times_s >= start_s) & (strokes.times_s <= stop_s)
        return strokes.where(in_arrest), by_machine[in_arrest]
