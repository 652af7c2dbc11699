from itertools import pairwise

import numpy as np
import pytest
import wfdb
from scipy import signal
from scipy.special import expit

from devices.simulator.heart import ASYSTOLE, SINUS, VF, Deflection, HeartRhythm
from dsp.cancellers import CANCELLERS
from dsp.pipeline import Pipeline
from dsp.rhythm.detectors import DETECTORS, Window, auto, filter_bank, svm
from dsp.rhythm.network import RhythmClass, Vote
from dsp.rhythm.terms import Advice, Rhythm
from dsp.signals import Channel
from dsp.weights import FOLDER, load_weights
from tests.made import GOOD, RECORDINGS, acceleration, artifact, chest, gather, heart, needs_recordings, run, times

DEPTH_MM = chest((30, GOOD))
BROAD_BEAT = (Deflection(0, 0.04, 1.3), Deflection(0.14, 0.055, -0.8))


def under_cpr(ecg_mv, size_mv=0.8, seed=0):
    return {"ecg": ecg_mv + artifact(DEPTH_MM, size_mv, seed), "acc": acceleration(DEPTH_MM)}


def verdicts(result):
    return [(a.time_s, a.verdict.rhythm, a.verdict.advice) for a in result.assessments]


def confidences(result):
    return [a.verdict.confidence for a in result.assessments]


def test_leakage_is_none_for_a_sine_and_high_for_beats():
    assert svm.leakage(np.sin(2 * np.pi * 5 * times(5))) == pytest.approx(0, abs=0.01)
    assert svm.leakage(heart(5)) > 0.6


def test_dsc_counts_the_samples_near_each_seconds_extreme():
    pulses_mv = np.zeros(1280)
    for start in range(64, 1280, 256):
        pulses_mv[start : start + 4] = 1  # one level-2 cell: 0.75 there, and −0.25 in the rest of its level-4 cell
    assert (svm.dsc(pulses_mv), svm.dsc(-pulses_mv), svm.dsc(0.15 * pulses_mv)) == (4, 4, 0)


def test_the_filter_banks_features_of_a_sine_are_as_defined():
    measures = filter_bank.measure(np.sin(2 * np.pi * 5 * times(6.5)), 0.005, np.array([[13, 30], [2, 10]]))
    assert measures._replace(qrs_share=0) == pytest.approx((1, 20, 0, 1, 0, 1, 0, 4), abs=0.06, rel=0.05)


def test_the_filter_bank_calls_slow_faint_beats_emd():
    assert run(detector="filter-bank", ecg=0.4 * heart(20, HeartRhythm(18, BROAD_BEAT))).rhythms(8) == {Rhythm.EMD}


@pytest.mark.parametrize("opening", [heart(6, ASYSTOLE), 5 * artifact(DEPTH_MM)[:1500]])
def test_the_filter_bank_finds_vf_whatever_the_record_opens_with(opening):
    assert run(detector="filter-bank", ecg=np.concatenate((opening, heart(14, VF)))).advice(15) == {Advice.SHOCK}


@pytest.mark.parametrize("detector", DETECTORS.names)
@pytest.mark.parametrize(
    ("rhythm", "advice"), [(VF, Advice.SHOCK), (SINUS, Advice.NO_SHOCK), (ASYSTOLE, Advice.NO_SHOCK)]
)
def test_every_detector_advises_rightly_on_plain_rhythms_and_gives_its_reasons(detector, rhythm, advice):
    result = run(detector=detector, ecg=heart(14, rhythm))
    assert result.advice(8) == {advice}
    assert len(result.assessments[-1].verdict.features) >= 3


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("rhythm", "named"), [(VF, Rhythm.VF), (SINUS, Rhythm.EMD), (ASYSTOLE, Rhythm.ASYSTOLE)])
def test_auto_names_the_rhythm_during_compressions(rhythm, named, seed):
    depth_mm = chest((5, None), (25, GOOD))
    result = run(ecg=heart(30, rhythm, seed) + artifact(depth_mm, 0.8, seed), acc=acceleration(depth_mm))
    assert result.rhythms(9) == {named}


def test_autos_advice_is_the_same_whichever_canceller_is_on_screen():
    signals = under_cpr(heart(30, VF))
    expected, pipeline, results = run(**signals), Pipeline({Channel.ECG: 250, Channel.ACC: 250}), []
    for number, name in enumerate((*CANCELLERS.names, "auto")):
        span = slice(500 * number, 500 * (number + 1))
        results.append(pipeline.process({Channel.ECG: signals["ecg"][span], Channel.ACC: signals["acc"][span]}))
        pipeline.use_canceller(name)
    for result in (gather(results), run("none", **signals)):
        assert verdicts(result) == verdicts(expected)[: len(result.assessments)]
        np.testing.assert_allclose(confidences(result), confidences(expected)[: len(result.assessments)], atol=1e-4)


@pytest.mark.parametrize("detector", ["filter-bank", "svm"])
def test_the_published_detectors_read_the_canceller_on_screen(detector):
    signals = under_cpr(heart(30, ASYSTOLE))
    assert run("auto", detector, **signals).rhythms(10) != run("none", detector, **signals).rhythms(10)


@pytest.mark.parametrize("detector", DETECTORS.names)
@pytest.mark.parametrize("rhythm", [VF, SINUS])
def test_reversed_leads_change_nothing(detector, rhythm):
    signals = under_cpr(heart(30, rhythm))
    upright, reversed_ = (run(detector=detector, ecg=sign * signals["ecg"], acc=signals["acc"]) for sign in (1, -1))
    assert verdicts(reversed_) == verdicts(upright)
    np.testing.assert_allclose(confidences(reversed_), confidences(upright), atol=1e-4)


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
    monkeypatch.setattr(auto, "vote", lambda *_: Vote(np.log(shares), -9.0))


def test_doubt_during_cpr_is_undecided_and_resolves_within_4_s_of_hands_off(monkeypatch):
    answers(monkeypatch, expit(0.3))
    result = run(ecg=heart(24, VF), depth=chest((15.3, GOOD), (8.7, None)))
    assert result.advice(0, 15) == {Advice.UNDECIDED}
    assert result.advice(result.compressions[-1].time_s + 4) & {Advice.SHOCK, Advice.NO_SHOCK}
    assert Advice.UNDECIDED not in result.advice(result.compressions[-1].time_s + 4)


def test_the_confidence_falls_with_the_artifacts_grade(monkeypatch):
    answers(monkeypatch, 0.97)
    clean_mv, wave = heart(4.096, VF), np.sin(2 * np.pi * 1.8 * times(4.096)) / 2
    shown = [auto.Auto()(Window(clean_mv + size_mv * wave, clean_mv, 0.3)).confidence for size_mv in (0, 0.5, 2, 4)]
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


def test_the_weights_are_small_plain_arrays():
    files = list(FOLDER.iterdir())
    assert sum(file.stat().st_size for file in files) < 2_000_000
    assert all(np.isfinite(array).all() for file in files for array in load_weights(file.stem).values())
