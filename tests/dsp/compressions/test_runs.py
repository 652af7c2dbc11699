import numpy as np
import pytest

from dsp.compressions.runs import CompressionRun
from dsp.rhythm.terms import Rhythm
from tests.made import GOOD, acceleration, chest, heart, run


@pytest.mark.parametrize(
    ("intervals_s", "is_cpr"),
    [
        ([0.5] * 3, False),
        ([0.5] * 4, True),
        ([1, 0.3, 0.6, 0.2, 0.7], False),
        ([1, 0.3] * 5, True),
        ([0.5] * 9 + [2], False),
    ],
)
def test_five_in_rhythm_or_any_ten_are_cpr(intervals_s, is_cpr):
    followed = CompressionRun()
    for time_s in np.cumsum([0, *intervals_s]):
        followed.add(time_s)
    assert followed.is_cpr == is_cpr


@pytest.mark.parametrize(("pushed_s", "rhythms"), [(1, {Rhythm.ORGANISED}), (6, {Rhythm.EMD})])
def test_a_jolt_does_not_turn_a_rhythm_into_pea_but_cpr_does(pushed_s, rhythms):
    result = run(ecg=heart(24), acc=acceleration(chest((8, None), (pushed_s, GOOD), (16 - pushed_s, None))))
    assert result.compressions
    assert result.rhythms(15, 22) == rhythms
