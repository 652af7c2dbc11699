"""Marks the count and the rate of a drill's breaths, in the times for which they are known. Volume gets advice."""

import math
import statistics
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from app.resuscitation.breaths import IN_A_PAUSE, with_its_breaths
from app.resuscitation.conditions import Conditions
from app.resuscitation.guidelines import Grade
from app.resuscitation.pauses import PauseKind
from app.resuscitation.retrospect import Retrospect
from app.resuscitation.spans import Span
from app.resuscitation.ventilation import AnyBreath, breaths_in
from app.review.drill_log import DrillLog
from app.review.marking import MARKS, RAMPS, Part, Slip, Topic, worst_of
from app.wording.lessons import Lesson
from devices.events import Action

JUDGED_S = 60.0
SHORTEST_JUDGED_S = 20.0
JUDGED_EVERY_S = 5.0


class GivenBreaths(NamedTuple):
    """What is known of the breaths that a drill's team gave."""

    in_pauses: list[tuple[Span, int]]  # each pause for breaths, with their number
    through_airway: list[Span]
    per_min: float  # through the airway
    volume_ml: float  # the median
    with_a_pulse: Sequence[Span] = ()  # in which a patient with vital signs needed no CPR

    @property
    def are_known(self) -> bool:
        return bool(self.in_pauses or self.through_airway)


def given_breaths(log: DrillLog, course: Retrospect, per_set: int) -> GivenBreaths:
    watched = course.breath_log.watched
    airway_s = log.first_s(Action.AIRWAY)
    pauses = [span for span, kind in course.pauses if per_set and kind is PauseKind.BREATHS and span.stop_s < airway_s]
    ended = [span for span in pauses if not any(span.stop_s == arrest.stop_s for arrest in course.arrests)]
    in_pauses = [
        (pause, len(breaths_in(course.breaths, with_its_breaths(pause))))
        for pause in ended
        if watched.holds_at(pause.stop_s)
    ]
    after = log.wanted.inside(Span(airway_s, log.whole.stop_s))
    spans = [part for arrest in after for part in watched.inside(arrest) if part.length_s >= SHORTEST_JUDGED_S]
    count = sum(len(breaths_in(course.breaths, span)) for span in spans)
    volumes_ml = [one.volume_ml for arrest in course.arrests for one in breaths_in(course.breath_log.given, arrest)]
    alive = [part for span in log.wanted.outside(log.whole) for part in watched.inside(span)] if log.pictures else []
    return GivenBreaths(
        in_pauses,
        spans,
        60 * count / sum(span.length_s for span in spans) if spans else math.nan,
        statistics.median(volumes_ml) if volumes_ml else math.nan,
        [span for span in alive if span.length_s >= SHORTEST_JUDGED_S and breaths_in(course.breath_log.given, span)],
    )


def breath_part(given: GivenBreaths, course: Retrospect, conditions: Conditions) -> Part | None:
    """The mark for breaths; None if nothing is known of them."""
    too_fast = list(_rates_with_a_pulse(given, course, conditions))
    if not given.are_known:
        return worst_of(Topic.BREATHS, too_fast) if given.with_a_pulse else None
    slips = [*_counts(given), *_rates(given, course, conditions), *_first(course, conditions), *too_fast]
    return worst_of(Topic.BREATHS, slips)


def volume_advice(given: GivenBreaths, conditions: Conditions) -> str:
    """Advice on the breaths' volume, which costs no marks; empty if there is none."""
    aims = conditions.breath_aims
    lessons = {Grade.LOW: Lesson.SMALL_BREATHS, Grade.HIGH: Lesson.LARGE_BREATHS}
    lesson = lessons.get(aims.grade_volume(given.volume_ml) or Grade.GOOD)
    return lesson.words(volume_ml=given.volume_ml, aim=aims.volume_ml) if lesson else ""


def without_any(given: GivenBreaths, course: Retrospect) -> Iterator[Span]:
    """Each time with an airway, from one breath to the next."""
    for span in given.through_airway:
        times_s = [span.start_s, *(one.time_s for one in breaths_in(course.breaths, span)), span.stop_s]
        yield from (Span(*pair) for pair in pairwise(times_s))


def _counts(given: GivenBreaths) -> Iterator[Slip]:
    if wrong := [(pause, count) for pause, count in given.in_pauses if count != IN_A_PAUSE]:
        lost = sum(1 - MARKS["wrong"] if count else 1 for _, count in wrong) / len(given.in_pauses)
        advice = Lesson.WRONG_BREATHS.words(wrong=len(wrong), pauses=len(given.in_pauses))
        yield Slip(1 - lost, wrong[0][0].start_s, advice)


def _rates(given: GivenBreaths, course: Retrospect, conditions: Conditions) -> Iterator[Slip]:
    aim = conditions.breath_aims.per_min
    for start_s, per_min, one_per_min in _minutes(course.breaths, given.through_airway):
        off = max(aim.low / (per_min + one_per_min), (per_min - one_per_min) / aim.high)
        advice = Lesson.WRONG_BREATH_RATE.words(aim=aim, per_min=per_min)
        yield Slip(RAMPS["breath_doublings"].mark(math.log2(off)), start_s, advice)


def _rates_with_a_pulse(given: GivenBreaths, course: Retrospect, conditions: Conditions) -> Iterator[Slip]:
    """Too few are no slip, since the patient may breathe too."""
    aim = conditions.breath_aims.per_min
    for start_s, per_min, one_per_min in _minutes(course.breath_log.given, given.with_a_pulse):
        if (off := (per_min - one_per_min) / aim.high) > 1:
            advice = Lesson.FAST_BREATHS_WITH_A_PULSE.words(aim=aim, per_min=per_min)
            yield Slip(RAMPS["breath_doublings"].mark(math.log2(off)), start_s, advice)


def _minutes(breaths: Sequence[AnyBreath], spans: Sequence[Span]) -> Iterator[tuple[float, float, float]]:
    """The start and the rate of each stretch that is judged, and the rate that one breath makes.

    A count may be off by one, with where the stretch happens to be cut.
    """
    for span in spans:
        length_s = min(JUDGED_S, span.length_s)
        for start_s in np.arange(span.start_s, span.stop_s - length_s + 1e-6, JUDGED_EVERY_S).tolist():
            count = len(breaths_in(breaths, Span(start_s, start_s + length_s)))
            yield start_s, count * 60 / length_s, 60 / length_s


def _first(course: Retrospect, conditions: Conditions) -> Iterator[Slip]:
    if conditions.wants_first_breaths and course.sets and course.breath_log.watched.holds_at(course.sets[0].span[0]):
        count = len(breaths_in(course.breaths, Span(0.0, course.sets[0].span.start_s)))
        if count < conditions.first_breaths:
            advice = Lesson.FEW_FIRST_BREATHS.words(wanted=conditions.first_breaths, count=count)
            yield Slip(MARKS["few_first_breaths"], course.arrests[0].start_s, advice)
