"""Each shock in its setting: what it was given for, the pauses round it, and what came of it."""

import math
from collections.abc import Callable, Sequence
from enum import StrEnum
from typing import NamedTuple

from app.resuscitation.readings import ENDED_AFTER_S, is_shockable, shockable_spells
from app.resuscitation.sets import CompressionSet
from app.resuscitation.spans import Span
from app.resuscitation.timeline import Stretch
from devices.events import Event
from dsp.compressions.events import PAUSE_S
from dsp.rhythm.terms import BEATING, Advice, Rhythm

LOOK_BACK_S = 10.0
LOOK_ON_S = 30.0  # a later reading says nothing of the shock


class Effect(StrEnum):
    """What became of the rhythm. The values are those of `summary.json`."""

    ENDED = "ended"
    WENT_ON = "went on"
    UNKNOWN = "unknown"
    NOT_SHOCKABLE = "not shockable"
    CARDIOVERSION = "may be cardioversion"  # of a fast rhythm that may have had a pulse


class ShockReview(NamedTuple):
    """One shock, with the rhythms and pauses round it. What was not measured, or did not happen, is NaN."""

    event: Event
    before: Rhythm
    effect: Effect
    since_onset_s: float = math.nan  # of the spell of VF, which a failed shock does not end
    after: Rhythm = Rhythm.UNKNOWN  # the first that was named once VF had ended
    came_back_s: float = math.nan  # after the shock
    pause_before_s: float = math.nan  # from the last compression, or from the arrest's onset if there was none
    pause_after_s: float = math.nan


def review_shocks(
    shocks: Sequence[Event],
    stretches: Sequence[Stretch],
    sets: Sequence[CompressionSet] | None,
    arrests: Sequence[Span],
    sensor_gaps: Sequence[Span] = (),
    is_doubted: Callable[[Span], bool] = lambda _: False,
    was_fast: Callable[[float], bool] = lambda _: False,
) -> list[ShockReview]:
    """Reviews each shock. `sets` is None where no sensor counted the compressions.

    A reading that `is_doubted` shows neither that VF ended nor that a shock was needless. `was_fast` says whether the
    heart beat fast just before a time.
    """
    spells = shockable_spells(stretches)
    times_s = [*(shock.time_s for shock in shocks), math.inf]
    reviews = []
    for shock, next_s in zip(shocks, times_s[1:], strict=True):
        review = _rhythm_round(shock, next_s, stretches, spells, is_doubted)
        if review.effect is Effect.NOT_SHOCKABLE and review.before in BEATING:
            is_tachycardia = review.before is Rhythm.VT or was_fast(shock.time_s)
            review = review._replace(effect=Effect.CARDIOVERSION) if is_tachycardia else review
        arrest = next((one for one in arrests if one.holds(shock.time_s)), None)
        if sets is not None and arrest:
            before_s, after_s = _pauses_round(shock.time_s, sets, arrest, sensor_gaps)
            review = review._replace(pause_before_s=before_s, pause_after_s=after_s)
        reviews.append(review)
    return reviews


def _rhythm_round(
    shock: Event,
    next_s: float,
    stretches: Sequence[Stretch],
    spells: Sequence[Span],
    is_doubted: Callable[[Span], bool],
) -> ShockReview:
    time_s = shock.time_s
    read = _decided(stretches, Span(time_s - LOOK_BACK_S, time_s))
    if not read:
        return ShockReview(shock, Rhythm.UNKNOWN, Effect.UNKNOWN)
    # A reading can waver as the team stands clear, so any shockable one of the last seconds counts.
    before = next(filter(is_shockable, reversed(read)), None)
    if before is None:
        is_sure = _is_sure(read[-1], Span(time_s - LOOK_BACK_S, time_s), is_doubted)
        effect = Effect.NOT_SHOCKABLE if is_sure else Effect.UNKNOWN
        return ShockReview(shock, read[-1].rhythm, effect)
    after = Span(time_s, min(next_s, time_s + LOOK_ON_S))
    onset_s = max(spell.start_s for spell in spells if spell.start_s <= time_s)
    review = ShockReview(shock, before.rhythm, _effect(stretches, after, is_doubted), time_s - onset_s)
    if review.effect is not Effect.ENDED:
        return review
    named = (
        one.rhythm for one in _decided(stretches, after) if one.rhythm is not Rhythm.UNKNOWN and not is_shockable(one)
    )
    back_s = next((spell.start_s for spell in spells if time_s < spell.start_s < next_s), math.nan)
    return review._replace(after=next(named, Rhythm.UNKNOWN), came_back_s=back_s - time_s)


def _decided(stretches: Sequence[Stretch], span: Span) -> list[Stretch]:
    return [one for one in stretches if one.advice is not Advice.UNDECIDED and one.span.shared_s(span)]


def _is_sure(stretch: Stretch, within: Span, is_doubted: Callable[[Span], bool]) -> bool:
    part = Span(max(stretch.start_s, within.start_s), min(stretch.stop_s, within.stop_s))
    return stretch.rhythm is not Rhythm.UNKNOWN and not is_doubted(part)


def _effect(stretches: Sequence[Stretch], after: Span, is_doubted: Callable[[Span], bool]) -> Effect:
    sure_s = other_s = 0.0
    for stretch in _decided(stretches, after):
        # The reading from before the shock lingers for a moment.
        if is_shockable(stretch) and stretch.stop_s > after.start_s + ENDED_AFTER_S:
            return Effect.WENT_ON if other_s < ENDED_AFTER_S else Effect.UNKNOWN
        if not is_shockable(stretch):
            other_s += stretch.span.shared_s(after)
            sure_s += stretch.span.shared_s(after) if _is_sure(stretch, after, is_doubted) else 0.0
        if sure_s >= ENDED_AFTER_S:
            return Effect.ENDED
    return Effect.UNKNOWN


def _pauses_round(
    time_s: float, sets: Sequence[CompressionSet], arrest: Span, sensor_gaps: Sequence[Span]
) -> tuple[float, float]:
    own = [one.span for one in sets if arrest.shared_s(one.span)]
    if any(span.holds(time_s) for span in own):
        return 0.0, 0.0
    stopped_s = max([arrest.start_s, *(span.stop_s for span in own if span.stop_s < time_s)])
    resumed_s = next((span.start_s for span in own if span.start_s > time_s), math.nan)
    return _watched_s(Span(stopped_s, time_s), sensor_gaps), _watched_s(Span(time_s, resumed_s), sensor_gaps)


def _watched_s(pause: Span, sensor_gaps: Sequence[Span]) -> float:
    """The length of a pause, or NaN if the sensor missed too much of it.

    A shock can blind the sensor, and compressions may have gone on unseen.
    """
    return pause.length_s if sum(map(pause.shared_s, sensor_gaps)) <= PAUSE_S else math.nan
