"""The breaths that a team gave, and how that is known: measured, entered by a person, or not at all."""

import math
from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import NamedTuple

from app.resuscitation.guidelines import Grade, Target
from app.resuscitation.spans import Periods, Span
from devices.events import Action, Deed
from dsp.airflow import Inflation

IN_A_PAUSE = 2  # breaths
ROUND_A_PAUSE = Span(-0.5, 2.0)  # whoever counts a breath may do so after the compressions have gone on
FEWEST_ENTERED = 2  # one may be a slip of the finger, and must not make all other breaths missing
VOLUME_LEEWAY = Target(0.8, 1.25)  # times the aims, which nobody can hit so closely with a bag


class Known(StrEnum):
    """How breaths are known. The values are those of `summary.json`."""

    MEASURED = "measured"
    ENTERED = "entered"
    LOGGED = "logged"  # by the recording device
    PROPOSED = "proposed"  # from the impedance, and never judged
    NOT = "not measured"


class BreathAims(NamedTuple):
    """The rate of breaths through an advanced airway, and their volume if the patient's size is known."""

    per_min: Target
    volume_ml: Target | None = None

    def grade_volume(self, volume_ml: float) -> Grade | None:
        if self.volume_ml is None or math.isnan(volume_ml):
            return None
        return Target(VOLUME_LEEWAY.low * self.volume_ml.low, VOLUME_LEEWAY.high * self.volume_ml.high).grade(volume_ml)


class BreathLog:
    """Keeps the breaths that a flow sensor found and those that a person counted, each in time order.

    The sensor's are used, unless it found none and a person did.
    """

    def __init__(self) -> None:
        self._measured: list[Inflation] = []
        self._entered: list[Inflation] = []
        self.logged: list[Inflation] = []  # by a defibrillator; they stand in where nothing else shows more
        self._sensed = Periods()
        self._counted = Periods()

    def add_measured(self, inflations: Sequence[Inflation], sensed: Iterable[Span]) -> None:
        self._measured += inflations
        for span in sensed:
            self._sensed.add(span)

    def add_deed(self, deed: Deed) -> None:
        if deed.action is Action.BREATH:
            self._entered.append(Inflation(deed.time_s))
        if not self._counted and deed.action is Action.COUNT:
            self._counted.switch(deed.time_s, True)
        elif not self._counted and len(self._entered) == FEWEST_ENTERED:
            self._counted.switch(self._entered[0].time_s, True)

    @property
    def known(self) -> Known:
        if self._measured or (self._sensed and not self._counted):
            return Known.MEASURED
        return Known.ENTERED if self._counted else Known.NOT

    @property
    def given(self) -> Sequence[Inflation]:
        return self._measured or self._entered

    @property
    def watched(self) -> Periods:
        """The times in which a breath that is not among `given` is known to be missing."""
        return self._sensed if self.known is Known.MEASURED else self._counted


def with_its_breaths(pause: Span) -> Span:
    """The time in which a breath belongs to this pause."""
    return Span(pause.start_s + ROUND_A_PAUSE.start_s, pause.stop_s + ROUND_A_PAUSE.stop_s)
