from itertools import pairwise

import numpy as np
import pytest
import wfdb
from scipy import signal
from scipy.special import expit

from devices.simulator.heart import ASYSTOLE, SINUS, VF, HeartRhythm
from dsp.rhythm.detectors import Window, auto
from dsp.rhythm.network import RhythmClass, Vote
from dsp.rhythm.terms import Advice, Rhythm
from tests.dsp.rhythm.detectors.made import BROAD_BEAT, DEPTH_MM, under_cpr
from tests.made import GOOD, RECORDINGS, acceleration, artifact, chest, heart, needs_recordings, run, times


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("rhythm", "named"), [(VF, Rhythm.VF), (SINUS, Rhythm.EMD), (ASYSTOLE, Rhythm.ASYSTOLE)])
def test_auto_names_the_rhythm_during_compressions(rhythm, named, seed):
    depth_mm = chest((5, None), (25, GOOD))
    result = run(ecg=heart(30, rhythm, seed) + artifact(depth_mm, 0.8, seed), acc=acceleration(depth_mm))
    assert result.rhythms(9) == {named}


@pytest.mark.parametrize(("cpr", "limit_s"), [(False, 5), (True, 8)])
@pytest.mark.parametrize(("first", "second"), [(SINUS, VF), (VF, SINUS)])
def test_a_new_rhythm_shows_in_time_and_the_advice_changes_once(first, second, cpr, limit_s):
    ecg_mv = np.concatenate((heart(15, first), heart(15, second)))
    result = run(**under_cpr(ecg_mv)) if cpr else run(ecg=ecg_mv)
    changes = [b.time_s for a, b in pairwise(result.between(7)) if a.verdict.advice != b.verdict.advice]
    assert len(changes) == 1
    assert 15 < changes[0] <= 15 + limit_s


@pytest.mark.parametrize(("size_mv", "advice"), [(0.12, Advice.NO_SHOCK), (0.25, Advice.SHOCK)])
def test_fine_vf_is_not_shocked(size_mv, advice):
    vf_mv = heart(14, VF)
    assert run(ecg=vf_mv * size_mv / np.median(np.ptp(vf_mv.reshape(14, 250), axis=1))).advice(8) == {advice}


@pytest.mark.parametrize(
    ("rate_per_min", "advice"),
    [(130, Advice.NO_SHOCK), (145, Advice.NO_SHOCK), (185, Advice.SHOCK), (230, Advice.SHOCK)],
)
def test_vt_is_shocked_only_when_it_is_rapid(rate_per_min, advice):
    assert run(ecg=heart(14, HeartRhythm(rate_per_min, BROAD_BEAT))).advice(8) == {advice}


def test_a_narrow_tachycardia_is_not_shocked():
    assert run(ecg=heart(14, HeartRhythm(185))).advice(8) == {Advice.NO_SHOCK}


def answers(monkeypatch, chance_of_vf):
    """Makes the classifier give one answer, to test what the detector makes of it."""
    shares = np.full(len(RhythmClass), 1e-9)
    shares[[RhythmClass.VF, RhythmClass.ORGANISED]] = chance_of_vf, 1 - chance_of_vf
    monkeypatch.setattr(auto, "votes", lambda _, windows, __: [Vote(np.log(shares), -9.0) for _ in windows])


def test_doubt_during_cpr_is_undecided_and_resolves_within_4_s_of_hands_off(monkeypatch):
    answers(monkeypatch, expit(0.3))
    result = run(ecg=heart(24, VF), depth=chest((15.3, GOOD), (8.7, None)))
    assert result.advice(0, 15) == {Advice.UNDECIDED}
    assert result.advice(result.compressions[-1].time_s + 4) & {Advice.SHOCK, Advice.NO_SHOCK}
    assert Advice.UNDECIDED not in result.advice(result.compressions[-1].time_s + 4)


def test_the_confidence_falls_with_the_artifacts_grade(monkeypatch):
    answers(monkeypatch, 0.97)
    clean_mv = heart(4.096, VF)
    wave = np.sin(2 * np.pi * 1.8 * times(4.096)) / 2
    shown = [
        auto.AutoDetector()(Window(clean_mv + size_mv * wave, clean_mv, 0.3)).confidence for size_mv in (0, 0.5, 2, 4)
    ]
    assert (np.diff(shown) < 0).all()


NOISE = np.random.default_rng(0).normal(size=7500)
INTERFERENCE = {
    "hum": np.sin(2 * np.pi * 50 * times(30)) + 0.01 * NOISE,
    "hum that comes and goes": 3 * np.sin(2 * np.pi * 60 * times(30)) * (times(30) % 3 < 1) + 0.01 * NOISE,
    "muscle": signal.lfilter(*signal.butter(1, 10, "highpass", fs=250), 0.4 * NOISE),
    "a floating lead": np.cumsum(0.1 * NOISE),
    "after a shock": np.where(times(30) < 10, 0, 12 * np.exp(-np.abs(times(30) - 10) / 0.7)) + 0.01 * NOISE,
    **{f"compressions without a sensor, {seed}": artifact(DEPTH_MM, seed=seed) + 0.01 * NOISE for seed in range(4)},
}


@pytest.mark.parametrize("name", INTERFERENCE)
def test_interference_never_brings_shock_advice(name):
    for heart_mv in (0, heart(30)):
        assert Advice.SHOCK not in run(ecg=heart_mv + INTERFERENCE[name]).advice()


def test_auto_finds_vf_while_the_sensor_is_dead():
    assert run(ecg=heart(14, VF), acc=np.ones(3500)).advice(8) == {Advice.SHOCK}


@needs_recordings
@pytest.mark.parametrize("record", ["nstdb/em", "nstdb/ma", "nstdb/bw", "arrests/zoll_a"])
def test_recorded_noise_and_unreferenced_cpr_never_bring_shock_advice(record):
    recorded = wfdb.rdrecord(str(RECORDINGS / record))
    assert Advice.SHOCK not in run(rate_hz=recorded.fs, ecg=recorded.p_signal[:, 0]).advice()
