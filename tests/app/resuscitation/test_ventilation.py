import math

import pytest

from app.resuscitation.spans import Span
from app.resuscitation.ventilation import over_ventilation, rate_per_min, rises
from dsp.capnography import Breath
from tests.app.resuscitation.made import Story

ARREST = [Span(0, 600)]


def breaths(*spells):
    story = Story()
    for duration_s, etco2_mmhg, per_min in spells:
        story.breathing(duration_s, etco2_mmhg, per_min).wait(duration_s)
    return story.breaths


def test_only_a_lasting_fast_rate_in_arrest_is_over_ventilation():
    told = breaths((120, 20, 10), (90, 20, 24), (120, 20, 10), (9, 20, 30), (120, 20, 10))
    (span,) = over_ventilation(told, ARREST, 15)
    assert span == pytest.approx((120, 210), abs=10)
    assert over_ventilation(told, [Span(250, 600)], 15) == over_ventilation(told, ARREST, 30) == []


def test_pairs_of_breaths_between_sets_are_a_slow_rate():
    pairs = [Breath(20.0 * cycle + after_s, 20) for cycle in range(9) for after_s in (0, 1.5)]
    assert all(4 < rate_per_min(pairs, now_s) < 9 for now_s in range(45, 160))
    assert math.isnan(rate_per_min(pairs, 200))


@pytest.mark.parametrize(
    ("spells", "times_s"),
    [
        ([(120, 18, 10), (120, 45, 10)], [121]),
        ([(120, 12, 10), (120, 28, 10)], []),
        ([(120, 18, 10), (18, 45, 10), (120, 18, 10)], []),
    ],
    ids=["abrupt and lasting", "to no more than CPR gives", "brief"],
)
def test_a_rise_that_suggests_rosc(spells, times_s):
    assert [rise.time_s for rise in rises(breaths(*spells), ARREST)] == times_s
