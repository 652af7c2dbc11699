import numpy as np
import pytest

from dsp.signals import Channel
from tests.app.made import perform


@pytest.mark.parametrize("stop_s", [45, np.inf])
@pytest.mark.parametrize(("style", "fault"), [("shallow", "too shallow"), ("fast", "too fast"), ("leaning", "leaning")])
def test_a_fault_costs_the_score_and_is_named_first(tmp_path, style, fault, stop_s):
    score = perform(tmp_path, "compressions", style, stop_s).score
    assert score.points <= 70
    assert fault in score.advice[0]


def test_a_tiring_rescuer_shows_fatigue(tmp_path):
    debrief = perform(tmp_path, "compressions", "tiring")
    assert debrief.performance.fatigue_mm == pytest.approx(13, abs=3)
    assert "change rescuer" in debrief.score.advice[0]


def test_the_compressor_holds_its_depth_as_the_chest_softens_and_shocks_at_its_release(tmp_path):
    debrief = perform(tmp_path, "mechanical")
    depth_mm = debrief.case.recording.read(0, debrief.case.duration_s)[Channel.DEPTH]
    assert np.abs(debrief.performance.depths_mm - 55).max() < 2
    assert np.nanmedian(debrief.performance.rates_per_min) == pytest.approx(104, abs=1)
    at = round(250 * debrief.case.shocks[0].time_s)
    assert depth_mm[at - 25] > 30
    assert depth_mm[at + 10 : at + 30].max() < 10
