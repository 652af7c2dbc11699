import math
from itertools import accumulate, pairwise

import pytest

from app.resuscitation.shocks import Effect, review_shocks
from app.resuscitation.timeline import Stretch
from devices.events import Event, EventKind
from dsp.rhythm.terms import Advice, Rhythm
from tests.app.resuscitation.made import Story


def reviews_of(story):
    course = story.look_back()
    return review_shocks(course.shocks, course.seen.stretches, course.sets, course.arrests, course.without_sensor)


def test_each_shock_has_its_rhythm_its_wait_its_pauses_and_its_outcome():
    story = Story().read_as(Rhythm.VF).compress(100).wait(3).shock().read_as(Rhythm.UNKNOWN).wait(4).read_as(Rhythm.VF)
    story.compress(100).wait(2).shock().read_as(Rhythm.UNKNOWN).wait(4).read_as(Rhythm.EMD).compress(60)
    failed, worked = reviews_of(story.read_as(Rhythm.VF).compress(40))
    assert (failed.before, failed.effect, worked.effect, worked.after) == ("vf", Effect.WENT_ON, Effect.ENDED, "emd")
    assert (failed.since_onset_s, worked.since_onset_s, worked.came_back_s) == pytest.approx((53, 109, 34))
    assert (failed.pause_before_s, failed.pause_after_s) == pytest.approx((3.12, 4.38))
    assert math.isnan(failed.came_back_s)


def test_a_shock_soon_after_a_new_arrest_counts_from_that_arrest():
    story = Story().compress(60).read_as(Rhythm.ORGANISED).wait(100).read_as(Rhythm.VF).wait(13).shock()
    (review,) = reviews_of(story.read_as(Rhythm.EMD).wait(4).compress(40))
    assert (review.since_onset_s, review.pause_before_s) == pytest.approx((13, 13))


def test_what_was_not_seen_is_not_said():
    story = Story().read_as(Rhythm.VF).compress(60).shock().read_as(Rhythm.UNKNOWN).lose_sensor(4).compress(80)
    (review,) = reviews_of(story)
    assert (review.effect, math.isnan(review.pause_after_s)) == (Effect.UNKNOWN, True)


def test_a_shock_into_asystole_is_named_so():
    (review,) = reviews_of(Story().read_as(Rhythm.ASYSTOLE).compress(60).wait(2).shock().compress(20))
    assert (review.before, review.effect) == (Rhythm.ASYSTOLE, Effect.NOT_SHOCKABLE)


def readings(*parts):
    edges = [0, *accumulate(length_s for length_s, _, _ in parts)]
    return [
        Stretch(a, b, rhythm, advice, False) for (a, b), (_, rhythm, advice) in zip(pairwise(edges), parts, strict=True)
    ]


@pytest.mark.parametrize(
    ("after", "is_hatched", "effect"),
    [(Rhythm.ASYSTOLE, False, "ended"), (Rhythm.ASYSTOLE, True, "unknown"), (Rhythm.UNKNOWN, False, "unknown")],
)
def test_only_a_named_rhythm_that_is_not_hatched_shows_that_vf_ended(after, is_hatched, effect):
    read = readings((20, Rhythm.VF, Advice.SHOCK), (12, after, Advice.NO_SHOCK), (30, Rhythm.VF, Advice.SHOCK))
    (review,) = review_shocks([Event(20, EventKind.SHOCK)], read, None, [], (), lambda _: is_hatched)
    assert review.effect == effect


@pytest.mark.parametrize(
    ("before", "is_fast", "effect"),
    [
        (Rhythm.VT, False, "may be cardioversion"),
        (Rhythm.ORGANISED, True, "may be cardioversion"),
        (Rhythm.ORGANISED, False, "not shockable"),
        (Rhythm.ASYSTOLE, True, "not shockable"),
    ],
)
def test_a_shock_into_a_fast_rhythm_may_be_a_cardioversion(before, is_fast, effect):
    read = readings((40, before, Advice.NO_SHOCK))
    (review,) = review_shocks([Event(20, EventKind.SHOCK)], read, None, [], was_fast=lambda _: is_fast)
    assert review.effect == effect
