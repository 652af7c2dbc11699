"""Recognises a compression machine by its timing.

Evenness alone would take a person who follows a metronome for one. So the rate must also be one at which machines run:
80 a minute for a load-distributing band, and 102 for a piston. A machine that is set to another is taken for a person.
"""

import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from app.resuscitation.spans import Span
from dsp.signals import Samples

MACHINES_PER_MIN = (80.0, 102.0)
# The rate is taken over this many intervals: the sensor's jitter then averages out, and a person's drift does not.
OVER = 10
NEAR = 0.012  # of the rate; a metronome at 100 or 104 lies outside it
ROUGHLY = 0.04  # for a set that is too short or too shaken to tell more
CLOCKWORK = 0.002  # the median departure from a set's own rate, and of one set's rate from another's
LONG_CLOCKWORK = 0.003  # for a long set, in which a person cannot be steady by luck
ENOUGH = 36  # rates, as two sets of 30 give
SHORT = 25  # compressions
JUST_BEGUN = 2  # compressions; a set of no more is taken to be like the one before it
LONGEST_STOP_S = 120.0


class Pace(NamedTuple):
    """The timing of one set."""

    span: Span
    compressions: int
    interval_s: float  # the median
    machine_per_min: float | None  # the machine whose rate it is roughly at
    clockwork_per_min: float = math.nan  # its rate, if it keeps exactly to one that is near the machine's

    @property
    def is_clockwork(self) -> bool:
        return math.isfinite(self.clockwork_per_min)


def pace_of(times_s: Samples) -> Pace:
    span = Span(float(times_s[0]), float(times_s[-1]))
    if len(times_s) < 2:
        return Pace(span, 1, math.nan, None)
    interval_s = float(np.median(np.diff(times_s)))
    machine_per_min = next((rate for rate in MACHINES_PER_MIN if abs(60 / interval_s / rate - 1) <= ROUGHLY), None)
    clockwork_per_min = math.nan
    if machine_per_min and len(times_s) > OVER:
        rates_per_min = 60 * OVER / (times_s[OVER:] - times_s[:-OVER])
        usual_per_min = np.median(rates_per_min)
        limit = LONG_CLOCKWORK if len(rates_per_min) >= ENOUGH else CLOCKWORK
        is_steady = np.median(np.abs(rates_per_min / usual_per_min - 1)) <= limit
        if is_steady and abs(usual_per_min / machine_per_min - 1) <= NEAR:
            clockwork_per_min = float(usual_per_min)
    return Pace(span, len(times_s), interval_s, machine_per_min, clockwork_per_min)


def machine_sets(paces: Sequence[Pace]) -> list[bool]:
    """Which of these sets a machine gave."""
    return [is_machines for spell in _spells(paces) for is_machines in _machine_sets_in(spell)]


def _machine_sets_in(spell: Sequence[Pace]) -> list[bool]:
    """Which sets of one spell a machine gave.

    They run from the first clockwork set to the last, if those are enough and the most part: shaking spoils a few. A
    short set at either end is the machine's too.
    """
    usual_per_min = statistics.median_low([pace.clockwork_per_min for pace in spell if pace.is_clockwork] or [math.nan])
    numbers = [n for n, pace in enumerate(spell) if abs(pace.clockwork_per_min / usual_per_min - 1) <= CLOCKWORK]
    rates = sum(spell[number].compressions - OVER for number in numbers)
    if rates < ENOUGH:
        return [False] * len(spell)
    first = numbers[0]
    last = numbers[-1]
    all_rates = sum(max(0, pace.compressions - OVER) for pace in spell[first : last + 1])
    if 2 * rates <= all_rates:
        return [False] * len(spell)
    while first > 0 and spell[first - 1].compressions <= SHORT:
        first -= 1
    while last + 1 < len(spell) and spell[last + 1].compressions <= SHORT:
        last += 1
    return [first <= number <= last for number in range(len(spell))]


def may_be_machine(paces: Sequence[Pace]) -> bool:
    """Whether the last of these sets, which may still be growing, is a machine's or may turn out to be."""
    last = paces[-1]
    follows_on = len(paces) > 1 and last.span.start_s - paces[-2].span.stop_s <= LONGEST_STOP_S
    if last.compressions <= JUST_BEGUN and follows_on:
        return machine_sets(paces[:-1])[-1]
    if last.machine_per_min is None:
        return False
    return last.is_clockwork or last.compressions <= OVER or machine_sets(paces)[-1]


def _spells(paces: Sequence[Pace]) -> list[list[Pace]]:
    """The sets, grouped while they stay at one machine's rate, or at none, with no long stop."""
    spells: list[list[Pace]] = []
    for pace in paces:
        before = spells[-1][-1] if spells else None
        is_alike = before is not None and before.machine_per_min == pace.machine_per_min
        if before and is_alike and pace.span.start_s - before.span.stop_s <= LONGEST_STOP_S:
            spells[-1].append(pace)
        else:
            spells.append([pace])
    return spells
