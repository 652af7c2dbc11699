"""The score out of 100, and what to improve first. docs/developers/drills.md gives the formula."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from app.resuscitation.algorithm import CYCLE_S, algorithm_named
from app.resuscitation.conditions import Conditions
from app.resuscitation.guidelines import RATIOS
from app.resuscitation.tally import shares_off
from app.review.continuity import Excuses, Wait, continuity_of, excuses_in
from app.review.drill_log import DrillLog
from app.review.findings import worst_moment_s
from app.review.marking import FULL, Topic
from app.review.marking import WORTH_SAYING as WORTH_SAYING
from app.review.marking import Part as Part
from app.review.performance import CprPerformance
from app.review.waits import ShockWait
from app.wording.lessons import Lesson
from devices.events import NO_ANSWER, Event, EventKind, ShockOutcome
from devices.simulator.rhythms import RHYTHMS

FEWEST_COMPRESSIONS = 10
WORST_SHARE = 0.4  # of the score: one thing done badly is not made up for by the others
HOPELESS_FRACTION = 0.4
SHOCK_WITHIN_S = CYCLE_S + 10
MOST_SETS_NAMED = 4
FAILED_TOP = 49
TIRED_MM = 5.0
MOST_ADVICE = 3
MISCOUNT = 2  # compressions by which a set may be off
DRILL_PAUSE_POWER = 1.5  # so that a long wait costs more in a drill than in a real case
DEPTH_WEIGHT = 30
RATE_WEIGHT = 25
RECOIL_WEIGHT = 20
FRACTION_WEIGHT = 15
PAUSES_WEIGHT = 10
RATIO_WEIGHT = 10
SHOCKS_WEIGHT = 20
SHOCK_SOONER = Lesson.SHOCK_SOONER.words()


class Score(NamedTuple):
    """A score out of 100, made of marked parts. Without parts, there is no score."""

    parts: Sequence[Part] = ()
    is_failed: bool = False
    most: float = 100  # less, if a required step was missed

    @property
    def points(self) -> float:
        if not self.parts:
            return 0 if self.is_failed else math.nan
        # Breaths are not always known, so counting them must never make up for anything else.
        always_known = [part for part in self.parts if part.name != Topic.BREATHS]
        share = min(_share_earned(self.parts), _share_earned(always_known))
        return min(self.most, round((FAILED_TOP if self.is_failed else 100) * share))

    @property
    def advice(self) -> list[str]:
        return [part.advice for part in self.lacking]

    @property
    def lacking(self) -> list[Part]:
        """Up to three parts that were done badly, the costliest first."""
        lacking = sorted((part for part in self.parts if part.is_missed), key=lambda p: p.weight * (p.mark - 1))
        return lacking[:MOST_ADVICE]


def _share_earned(parts: Sequence[Part]) -> float:
    mean = sum(part.weight * part.mark for part in parts) / sum(part.weight for part in parts)
    return (1 - WORST_SHARE) * mean + WORST_SHARE * min(part.mark for part in parts)


def score_cpr(
    performance: CprPerformance, ratio: str, events: Sequence[Event], duration_s: float, waits: Sequence[ShockWait] = ()
) -> Score:
    """Scores the CPR and the shocks. `waits` are a real case's; a drill's true rhythm comes from its `events`."""
    if performance.figures["compressions"] < FEWEST_COMPRESSIONS:
        return Score()
    parts = (
        *_technique(performance),
        *_continuity(performance, Excuses(RATIOS[ratio])),
        *_shocks(performance, events, duration_s),
        *_timely_shocks(waits),
    )
    return Score([part for part in parts if math.isfinite(part.mark)])


def score_compressions(performance: CprPerformance, per_set: int, log: DrillLog) -> Score:
    """A drill's score, less the parts for its algorithm, for a patient who is in no way special."""
    return score_excused(performance, excuses_in(log, Conditions(algorithm_named("aha")), per_set))


def score_excused(performance: CprPerformance, excuses: Excuses) -> Score:
    """A drill's score, less the parts for its algorithm and its breaths."""
    if performance.figures["compressions"] < FEWEST_COMPRESSIONS:
        return Score()
    strict = (part._replace(least=FULL) for part in _continuity(performance, excuses))
    return Score([part for part in (*_technique(performance), *strict) if math.isfinite(part.mark)])


def score_quiz(answers: Sequence[tuple[float, str, str]], questions: int = 0) -> Score:
    """Scores a quiz's answers. Each of the `questions` that was never reached counts as wrong."""
    unasked = max(0, questions - len(answers))
    missed = [RHYTHMS[truth].title for _, truth, answer in answers if truth != answer and truth in RHYTHMS]
    if all(answer == NO_ANSWER for _, _, answer in answers):
        return Score()
    told = [
        Lesson.RHYTHMS_MISSED.words(rhythms=", ".join(dict.fromkeys(missed))) if missed else "",
        Lesson.NOT_REACHED.words(count=unasked) if unasked else "",
    ]
    advice = " ".join(filter(None, told))
    first_miss_s = next((time_s for time_s, truth, answer in answers if truth != answer), math.nan)
    mark = 1 - (len(missed) + unasked) / (len(answers) + unasked)
    return Score([Part(Topic.RHYTHMS, 100, mark, advice, first_miss_s, FULL)])


def _technique(performance: CprPerformance) -> Iterator[Part]:
    figures = performance.figures
    times_s, depths_mm, rates_per_min, leanings_mm, _ = performance.by_person
    depth = performance.guideline.depth_mm
    rate = performance.guideline.rate_per_min
    low, high = shares_off(depths_mm, depth)
    advice = (Lesson.TOO_SHALLOW if low >= high else Lesson.TOO_DEEP).words(share=max(low, high), aim=depth)
    if performance.is_depth_rough:
        advice = Lesson.ROUGH_DEPTH.words(share=low + high, aim=depth)
    elif low >= high and performance.fatigue_mm > TIRED_MM:
        advice = f"{advice} {Lesson.TIRED.words()}"
    moment_s = worst_moment_s(times_s, abs(depths_mm - depth.middle))
    yield Part(Topic.DEPTH, DEPTH_WEIGHT, figures["depth_in_target"], advice, moment_s)
    low, high = shares_off(rates_per_min, rate)
    advice = (Lesson.TOO_SLOW if low >= high else Lesson.TOO_FAST).words(share=max(low, high), aim=rate)
    moment_s = worst_moment_s(times_s, abs(rates_per_min - rate.middle))
    yield Part(Topic.RATE, RATE_WEIGHT, figures["rate_in_target"], advice, moment_s)
    good = figures["full_recoil"]
    advice = Lesson.LEANING.words(share=good)
    yield Part(Topic.RECOIL, RECOIL_WEIGHT, good, advice, worst_moment_s(times_s, leanings_mm))


def wait_mark(wait: Wait, is_drill: bool = True) -> float:
    return float(wait.share**DRILL_PAUSE_POWER) if is_drill else wait.share


def fraction_mark(fraction: float, least: float) -> float:
    """The mark for a compression fraction, by the whole percents that a report shows."""
    return float(np.clip((round(fraction, 2) - HOPELESS_FRACTION) / (least - HOPELESS_FRACTION), 0, 1))


def _continuity(performance: CprPerformance, excuses: Excuses) -> Iterator[Part]:
    """Marks the compression fraction, the longest wait and the ratio."""
    first, pause, least = continuity_of(performance.course, excuses)
    worst = min(first, pause, key=lambda wait: (wait.share, -wait.span.length_s))
    fraction = performance.figures["compression_fraction"]
    advice = Lesson.LOW_FRACTION.words(fraction=fraction, least=least)
    yield Part(Topic.FRACTION, FRACTION_WEIGHT, fraction_mark(fraction, least), advice, pause.span.start_s)
    lesson = Lesson.LATE_START if worst.limit_s > pause.limit_s else Lesson.LONG_WAIT
    advice = lesson.words(limit_s=worst.limit_s, longest_s=math.ceil(worst.span.length_s))
    yield Part(Topic.PAUSES, PAUSES_WEIGHT, wait_mark(worst, performance.course.is_drill), advice, worst.span.start_s)
    if excuses.per_set:
        yield from _ratio(performance, excuses.per_set, excuses.breaks_s, excuses.airway_s)


def _ratio(performance: CprPerformance, per_set: int, breaks_s: Sequence[float], airway_s: float) -> Iterator[Part]:
    """Marks the number of compressions in each set.

    A set that a rhythm check or a shock cuts short is not held against anyone.
    """
    sets = [one for one in performance.whole_sets(per_set, breaks_s) if one.span.stop_s < airway_s]
    wrong = [one for one in sets if abs(one.compressions - per_set) > MISCOUNT]
    if sets:
        named = [str(one.compressions) for one in wrong]
        counts = ", ".join(named if len(named) <= MOST_SETS_NAMED else [*named[:MOST_SETS_NAMED], "…"])
        advice = Lesson.WRONG_SETS.words(per_set=per_set, wrong=len(wrong), sets=len(sets), counts=counts)
        moment_s = wrong[0].span.start_s if wrong else math.nan
        yield Part(Topic.RATIO, RATIO_WEIGHT, 1 - len(wrong) / len(sets), advice, moment_s)


def _shocks(performance: CprPerformance, events: Sequence[Event], duration_s: float) -> Iterator[Part]:
    """Marks the shocks against the true rhythm. Only a drill knows whether a shock was right."""
    truths = [event for event in events if event.kind is EventKind.TRUTH]
    onset_s = next((event.time_s for event in truths if event.text in ("vf", "vt")), math.inf)
    if wrong := sum(shock.text == ShockOutcome.NOT_INDICATED for shock in performance.shocks):
        yield Part(
            Topic.SHOCKS,
            SHOCKS_WEIGHT,
            1 - wrong / len(performance.shocks),
            Lesson.SHOCKED_NEITHER.words(),
            next(shock.time_s for shock in performance.shocks if shock.text == ShockOutcome.NOT_INDICATED),
        )
    elif truths and (performance.shocks or duration_s - onset_s > SHOCK_WITHIN_S):
        waited_s = performance.shocks[0].time_s - onset_s if performance.shocks else math.inf
        yield Part(
            Topic.SHOCKS,
            SHOCKS_WEIGHT,
            min(1.0, SHOCK_WITHIN_S / max(waited_s, 1)),
            SHOCK_SOONER,
            onset_s if math.isfinite(onset_s) else math.nan,
        )


def _timely_shocks(waits: Sequence[ShockWait]) -> Iterator[Part]:
    if waits:
        longest = max((wait.span for wait in waits), key=lambda span: span.length_s)
        mark = min(1.0, SHOCK_WITHIN_S / max(longest.length_s, 1))
        yield Part(Topic.SHOCKS, SHOCKS_WEIGHT, mark, SHOCK_SOONER, longest.start_s)
