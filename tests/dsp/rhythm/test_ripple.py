import numpy as np
from hypothesis import given, settings

from devices.simulator.heart import ASYSTOLE, NORMAL_BEAT
from dsp.rhythm.terms import Doubt, Rhythm
from dsp.signals import Trace
from tests.dsp.rhythm.made import PAUSE_THEN_CPR, beats_at
from tests.made import artifact, block_sizes, heart, run

ARTIFACT_MV = artifact(PAUSE_THEN_CPR, 0.8)
WITH_A_BEAT_MV = ARTIFACT_MV + beats_at([20.0], beat=NORMAL_BEAT)
WITH_A_BEAT = run(ecg=WITH_A_BEAT_MV, depth=PAUSE_THEN_CPR)


def test_asystole_that_a_pause_showed_is_not_hatched_while_it_is_drawn_flat():
    result = run(ecg=ARTIFACT_MV + heart(32, ASYSTOLE), depth=PAUSE_THEN_CPR)
    assert result.rhythms(12) == {Rhythm.ASYSTOLE}
    assert (result.traces[Trace.DOUBT][3000:7750] > 0).mean() < 0.1


def test_a_lone_beat_is_drawn_and_is_hatched_from_its_upstroke_on():
    assert WITH_A_BEAT.clean[4980:5020].max() > 0.6
    assert set(WITH_A_BEAT.traces[Trace.DOUBT][5000:5300]) == {Doubt.LEFT_IN}


@settings(max_examples=3)
@given(sizes=block_sizes)
def test_nothing_depends_on_how_the_input_was_cut(sizes):
    cut = run(ecg=WITH_A_BEAT_MV, depth=PAUSE_THEN_CPR, sizes=sizes)
    np.testing.assert_array_equal(cut.traces[Trace.DOUBT], WITH_A_BEAT.traces[Trace.DOUBT])
