import numpy as np
import pytest
from hypothesis import given, settings

from devices.simulator.heart import ASYSTOLE, NORMAL_BEAT, SINUS, VF
from dsp.cleaning import Cleaner
from dsp.rhythm.terms import Doubt
from dsp.signals import Trace
from tests.dsp.rhythm.made import PAUSE_THEN_CPR, beats_at
from tests.made import GOOD, artifact, block_sizes, chest, heart, pacing_spikes, reference_from, run, times

ECG_MV = heart(32, ASYSTOLE) + artifact(PAUSE_THEN_CPR, 2)
WHOLE = run(ecg=ECG_MV, depth=PAUSE_THEN_CPR)


def height_kept(result, depth_mm, start_s, canceller="auto"):
    """Against what the filter alone leaves."""
    judged = slice(start_s * 250, 31 * 250)
    return result.clean[judged].std() / Cleaner(canceller)(result.ecg, reference_from(depth_mm))[judged].std()


def test_ripple_is_damped_but_not_wiped_out_once_a_pause_has_shown_asystole():
    assert 0.3 < height_kept(WHOLE, PAUSE_THEN_CPR, 12) < 0.6


def test_nothing_is_damped_on_the_detectors_word_alone():
    depth_mm = chest((32, GOOD))
    result = run(ecg=heart(32, ASYSTOLE) + artifact(depth_mm, 2), depth=depth_mm)
    assert height_kept(result, depth_mm, 12) == pytest.approx(1, abs=0.01)


def test_a_published_filter_is_drawn_as_it_is():
    result = run("lms", ecg=ECG_MV, depth=PAUSE_THEN_CPR)
    assert height_kept(result, PAUSE_THEN_CPR, 12, "lms") == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("rhythm", [VF, SINUS])
def test_a_heart_that_begins_again_is_soon_drawn_at_its_full_height(rhythm):
    result = run(ecg=ECG_MV + heart(32, rhythm) * (times(32) > 16), depth=PAUSE_THEN_CPR)
    assert height_kept(result, PAUSE_THEN_CPR, 19) == pytest.approx(1, abs=0.01)


def test_a_lone_beat_is_drawn_and_is_hatched_from_its_upstroke_on():
    result = run(ecg=ECG_MV + 2 * beats_at([20.0], beat=NORMAL_BEAT), depth=PAUSE_THEN_CPR)
    assert result.clean[4980:5020].max() > 1
    assert set(result.traces[Trace.DOUBT][5000:5300]) == {Doubt.LEFT_IN}


def test_a_pacemakers_spikes_are_not_damped():
    spikes_mv = pacing_spikes(32)
    result = run(ecg=ECG_MV + spikes_mv, depth=PAUSE_THEN_CPR)
    assert np.median(result.clean[3000:][spikes_mv[3000:] > 1]) > 0.4


@settings(max_examples=3)
@given(sizes=block_sizes)
def test_nothing_depends_on_how_the_input_was_cut(sizes):
    cut = run(ecg=ECG_MV, depth=PAUSE_THEN_CPR, sizes=sizes)
    np.testing.assert_allclose(cut.clean, WHOLE.clean, atol=1e-4)
    np.testing.assert_array_equal(cut.traces[Trace.DOUBT], WHOLE.traces[Trace.DOUBT])
