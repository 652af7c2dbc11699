import pytest

from app.review.case import Case
from app.review.debrief import debrief
from tests.made import GOOD, chest, heart, write_record


@pytest.mark.parametrize(("quiet_s", "middle_s"), [(70, 55), (30, None)])
def test_the_majority_beat_is_from_the_middle_of_a_long_quiet_stretch_or_is_left_out(tmp_path, quiet_s, middle_s):
    depth_mm = chest((10, GOOD), (quiet_s, None), (10, GOOD))
    path = write_record(tmp_path / "case", ECG=(heart(quiet_s + 20), "mV"), DEPTH=(depth_mm, "mm"))
    example = debrief(Case(path)).heartbeats.quiet_example
    assert (example and example.time_s) == pytest.approx(middle_s, abs=15)
