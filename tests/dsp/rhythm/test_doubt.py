"""The cleaned trace and the advice may be unsure, but never sure and wrong."""

import numpy as np
import pytest

from devices.simulator.heart import ASYSTOLE, SINUS, VF, HeartRhythm
from dsp.rhythm.terms import Advice, Doubt, Rhythm
from dsp.signals import Trace
from tests.dsp.rhythm.made import BROAD_BEAT, PAUSE_THEN_CPR, beats_at, pads_artifact
from tests.made import GOOD, acceleration, artifact, chest, deepest_points, heart, run, times

SETTLED = slice(14 * 250, 32 * 250)


def in_step(depth_mm, lag_s=0.1):
    """Beats at the rate of the compressions, which fall in step once those begin."""
    marks_s = deepest_points(depth_mm)[0] / 250
    before_s = np.arange(marks_s[0], 0, -np.median(np.diff(marks_s)))[1:]
    return beats_at(np.concatenate((before_s, marks_s)) + lag_s, len(depth_mm) / 250)


def under_cpr(ecg_mv, size_mv=0.6, seed=0, depth_mm=PAUSE_THEN_CPR, **options):
    return run(ecg=ecg_mv + artifact(depth_mm, size_mv, seed), acc=acceleration(depth_mm), **options)


def heights_kept(ecg_mv, result):
    """In each 3 s, and whether most of that was doubted."""
    true_mv, clean_mv, doubts = (
        x[SETTLED].reshape(-1, 750) for x in (run("none", ecg=ecg_mv).ecg, result.clean, result.traces[Trace.DOUBT])
    )
    return (clean_mv * true_mv).sum(axis=1) / (true_mv * true_mv).sum(axis=1), (doubts > 0).mean(axis=1) > 0.5


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("rhythm", [VF, HeartRhythm(35, BROAD_BEAT)], ids=["vf", "slow broad beats"])
def test_a_rhythm_keeps_its_height_under_a_larger_artifact(rhythm, seed):
    ecg_mv = heart(32, rhythm, seed)
    result = under_cpr(ecg_mv, seed=seed)
    kept, doubted = heights_kept(ecg_mv, result)
    assert np.median(kept) > 0.85
    assert kept.min() > 0.5
    assert not doubted.any()
    assert result.rhythms(14) == {Rhythm.VF if rhythm is VF else Rhythm.EMD}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("ratio", [0.97, 1.02, None], ids=["slower", "faster", "in step"])
def test_beats_at_the_rate_of_compressions_are_kept_or_doubted_and_never_called_asystole(ratio, seed):
    period_s = np.median(np.diff(deepest_points(PAUSE_THEN_CPR)[0])) / 250
    ecg_mv = beats_at(np.arange(0, 32, period_s / ratio)) if ratio else in_step(PAUSE_THEN_CPR, 0.15 * seed)
    result = under_cpr(ecg_mv, seed=seed)
    kept, doubted = heights_kept(ecg_mv, result)
    assert ((kept > 0.5) | doubted).all()
    assert Rhythm.ASYSTOLE not in result.rhythms()
    assert Advice.SHOCK not in result.advice()


@pytest.mark.parametrize("canceller", ["auto", "lms", "rls"])
def test_whichever_filter_is_on_screen_is_doubted_when_it_erases_beats(canceller):
    ecg_mv = in_step(PAUSE_THEN_CPR)
    kept, doubted = heights_kept(ecg_mv, under_cpr(ecg_mv, 0.3, canceller=canceller))
    assert kept.min() < 0.5
    assert doubted[kept < 0.5].all()


def test_an_uncleaned_trace_has_lost_nothing():
    doubts = under_cpr(in_step(PAUSE_THEN_CPR), canceller="none").traces[Trace.DOUBT]
    assert set(doubts) <= {Doubt.NONE, Doubt.LEFT_IN, Doubt.UNCOUNTED}


def test_a_flat_line_is_asystole_only_once_a_pause_has_shown_it():
    depth_mm = chest((8, None), (16, GOOD), (5, None), (15, GOOD))
    result = under_cpr(np.concatenate((heart(8, SINUS), heart(36, ASYSTOLE))), depth_mm=depth_mm)
    doubts = result.traces[Trace.DOUBT]
    assert Rhythm.ASYSTOLE not in result.rhythms(0, 25)
    assert result.advice(6) == {Advice.NO_SHOCK}
    assert set(doubts[14 * 250 : 24 * 250]) == {Doubt.SMALLER}
    assert result.rhythms(35) == {Rhythm.ASYSTOLE}
    assert not doubts[35 * 250 :].any()


def test_a_flat_line_that_no_pause_has_shown_is_doubted_and_not_named():
    result = under_cpr(heart(24, ASYSTOLE), depth_mm=chest((24, GOOD)))
    assert (result.rhythms(9), result.advice(9)) == ({Rhythm.UNKNOWN}, {Advice.NO_SHOCK})
    assert result.traces[Trace.DOUBT][9 * 250 :].all()


def test_a_gap_that_may_hide_a_shock_ends_the_trust_in_the_last_pause():
    ecg_mv = np.where((times(32) > 16) & (times(32) < 18), np.nan, heart(32, ASYSTOLE))
    result = under_cpr(ecg_mv)
    assert result.rhythms(12, 16) == {Rhythm.ASYSTOLE}
    assert Rhythm.ASYSTOLE not in result.rhythms(17)


def test_asystole_is_less_sure_during_compressions_than_in_a_pause():
    result = under_cpr(heart(32, ASYSTOLE))
    (paused,) = result.between(7.5, 7.5)
    (compressed,) = result.between(30, 30)
    assert paused.verdict.rhythm is compressed.verdict.rhythm is Rhythm.ASYSTOLE
    assert compressed.verdict.confidence <= 0.9 < paused.verdict.confidence


def test_vf_that_fades_from_sight_asks_for_a_pause():
    result = under_cpr(np.concatenate((heart(14, VF), heart(18, ASYSTOLE))))
    assert (result.advice(6, 14), result.advice(26)) == ({Advice.SHOCK}, {Advice.UNDECIDED})


def test_the_doubts_do_not_depend_on_the_size_of_the_blocks():
    whole, pieces = (under_cpr(in_step(PAUSE_THEN_CPR), sizes=sizes) for sizes in ((10**9,), (7, 130, 33)))
    assert whole.traces[Trace.DOUBT].any()
    np.testing.assert_array_equal(pieces.traces[Trace.DOUBT], whole.traces[Trace.DOUBT])


def test_the_mark_for_unmeasured_compressions_leaves_the_pause_clear():
    depth_mm = chest((20, GOOD), (6, None))
    doubts = run(ecg=heart(26, HeartRhythm(40)) + pads_artifact(depth_mm, 0)).traces[Trace.DOUBT]
    assert doubts[10 * 250 : 19 * 250].all()
    assert not doubts[22 * 250 :].any()
