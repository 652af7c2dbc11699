"""Artifact that is left in is never drawn or named as the heart without a warning."""

import numpy as np
import pytest

from devices.simulator.heart import ASYSTOLE, SINUS, VF, Deflection, HeartRhythm
from dsp.cancellers import CANCELLERS
from dsp.rhythm.terms import BEATING, Doubt, Rhythm
from dsp.signals import Trace
from tests.dsp.rhythm.made import PAUSE_THEN_CPR, beats_at
from tests.made import GOOD, acceleration, artifact, chest, deepest_points, heart, run

SHARP = (Deflection(0, 0.014, 0.8), Deflection(0.035, 0.016, -0.35))


def with_sharp_artifact(depth_mm, seed):
    """Asystole, on a chest that answers each compression with something like a QRS complex."""
    marks_s = deepest_points(depth_mm)[0] / 250
    jitter_s = np.random.default_rng(seed).normal(0.12 * seed, 0.01, len(marks_s))
    return beats_at(marks_s + jitter_s, beat=SHARP) + artifact(depth_mm, 0.4, seed)


def drawn_with_no_warning(result, start_s):
    """For each second, whether the trace that is not hatched could pass for a rhythm."""
    trusted_mv = np.where(result.traces[Trace.DOUBT] > 0, 0, result.clean)
    return np.ptp(trusted_mv[start_s * 250 : 31 * 250].reshape(-1, 250), axis=1) > 0.4


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("depth_mm", [PAUSE_THEN_CPR, chest((32, GOOD))], ids=["after a pause", "with no pause"])
def test_deflections_in_step_with_compressions_are_hatched_and_are_no_beats(depth_mm, seed):
    result = run(ecg=with_sharp_artifact(depth_mm, seed), acc=acceleration(depth_mm))
    assert not result.rhythms() & set(BEATING)
    assert all(np.isnan(one.findings.heart_rate_per_min) for one in result.assessments)
    assert not drawn_with_no_warning(result, 11).any()


def test_the_hatching_says_that_they_are_in_step():
    result = run(ecg=with_sharp_artifact(PAUSE_THEN_CPR, 1), acc=acceleration(PAUSE_THEN_CPR))
    assert Doubt.LOCKED in result.traces[Trace.DOUBT]


def test_beats_in_step_that_a_pause_showed_are_still_beats():
    marks_s = deepest_points(PAUSE_THEN_CPR)[0] / 250
    before_s = np.arange(marks_s[0], 0, -np.median(np.diff(marks_s)))[1:]
    ecg_mv = beats_at(np.concatenate((before_s, marks_s)) + 0.2, beat=SHARP) * 2 + artifact(PAUSE_THEN_CPR, 0.3)
    result = run(ecg=ecg_mv, acc=acceleration(PAUSE_THEN_CPR))
    assert result.rhythms(12) == {Rhythm.EMD}
    assert Doubt.LOCKED not in result.traces[Trace.DOUBT]


def test_beats_that_return_during_cpr_at_their_own_rate_are_named():
    ecg_mv = np.concatenate((heart(14, ASYSTOLE), heart(18, HeartRhythm(75)))) + artifact(PAUSE_THEN_CPR, 0.6)
    result = run(ecg=ecg_mv, acc=acceleration(PAUSE_THEN_CPR))
    assert result.rhythms(22) == {Rhythm.EMD}
    assert result.findings.heart_rate_per_min == pytest.approx(75, abs=3)


@pytest.mark.parametrize("canceller", CANCELLERS.names)
def test_no_filter_draws_asystole_as_a_rhythm_with_no_warning(canceller):
    ecg_mv = heart(32, ASYSTOLE) + artifact(PAUSE_THEN_CPR, 1.5)
    assert not drawn_with_no_warning(run(canceller, ecg=ecg_mv, acc=acceleration(PAUSE_THEN_CPR)), 10).any()


@pytest.mark.parametrize("canceller", CANCELLERS.names)
@pytest.mark.parametrize("rhythm", [ASYSTOLE, VF, SINUS])
def test_a_pause_is_never_hatched(canceller, rhythm):
    depth_mm = chest((12, GOOD), (10, None))
    result = run(canceller, ecg=heart(22, rhythm) + artifact(depth_mm, 2.5), acc=acceleration(depth_mm))
    assert not result.traces[Trace.DOUBT][14 * 250 :].any()


def test_a_stroke_that_is_not_counted_is_hatched():
    depth_mm = chest((10, GOOD), (8, None))
    depth_mm[3500:3560] = 14 * np.hanning(60) ** 0.5
    doubts = run(ecg=heart(18, ASYSTOLE) + artifact(depth_mm, 2), depth=depth_mm).traces[Trace.DOUBT]
    assert set(doubts[3520:3650]) == {Doubt.UNCOUNTED}
    assert not doubts[3000:3490].any()
