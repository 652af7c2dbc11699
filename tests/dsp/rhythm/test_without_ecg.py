from unittest.mock import patch

from hypothesis import given

from dsp.conditioning.quality import Fault
from dsp.weights import Weights
from tests.made import GOOD, block_sizes, chest, heart, run


@given(block_sizes)
def test_with_no_ecg_no_network_runs_and_the_assessments_follow_the_compressions(sizes):
    depth_mm = chest((3, None), (6, GOOD), (4, None))
    with patch.object(Weights, "linear", side_effect=AssertionError):
        without = run(depth=depth_mm, sizes=sizes)
    with_one = run(ecg=heart(13), depth=depth_mm)
    assert {one.fault for one in without.assessments} == {Fault.NO_ECG}
    assert [(one.time_s, one.compressing) for one in without.assessments] == [
        (one.time_s, one.compressing) for one in with_one.assessments
    ]
