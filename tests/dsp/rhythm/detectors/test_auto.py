import csv
from itertools import pairwise

import numpy as np
import pytest
import wfdb
from scipy import signal
from scipy.special import expit

from devices.simulator.heart import ASYSTOLE, SINUS, VF, HeartRhythm
from dsp.rhythm.detectors import Window, auto, typical_size_mv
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


@pytest.mark.parametrize(("cpr", "withdrawn_s", "advised_s"), [(False, 2.5, 5), (True, 3, 6)])
@pytest.mark.parametrize(("first", "second"), [(SINUS, VF), (VF, SINUS)])
def test_stale_advice_goes_quickly_and_the_new_follows_without_flicker(first, second, cpr, withdrawn_s, advised_s):
    ecg_mv = np.concatenate((heart(15, first), heart(15, second)))
    result = run(**under_cpr(ecg_mv)) if cpr else run(ecg=ecg_mv)
    withdrawn, advised = (b for a, b in pairwise(result.between(7)) if a.verdict.advice != b.verdict.advice)
    assert 15 < withdrawn.time_s <= 15 + withdrawn_s
    assert withdrawn.time_s + 1.5 <= advised.time_s <= 15 + advised_s
    assert advised.verdict.advice is (Advice.SHOCK if second is VF else Advice.NO_SHOCK)
    assert np.isnan(withdrawn.verdict.confidence)  # "Analysing rhythm", and no call for a pause


@pytest.mark.parametrize(("size_mv", "is_fine"), [(0.125, True), (0.25, False)])
def test_fine_vf_is_named_and_shocked(size_mv, is_fine):
    vf_mv = heart(14, VF)
    result = run(ecg=vf_mv * size_mv / np.median(np.ptp(vf_mv.reshape(14, 250), axis=1)))
    assert result.advice(8) == {Advice.SHOCK}
    assert result.assessments[-1].verdict.is_fine is is_fine


@pytest.mark.parametrize("seed", range(3))
def test_vf_under_cpr_with_no_sensor_gets_its_shock(seed):
    assert run(ecg=heart(24, VF, seed) + artifact(chest((24, GOOD)), 1.0, seed)).advice(14) == {Advice.SHOCK}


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
    monkeypatch.setattr(auto.Jury, "__call__", lambda _, frames: [Vote(np.log(shares), -9.0) for _ in frames.waves])


def test_doubt_during_cpr_is_undecided_and_resolves_within_4_s_of_hands_off(monkeypatch):
    answers(monkeypatch, expit(-0.45))  # which the prior behind the filter turns into next to nothing
    result = run(ecg=heart(24, VF), depth=chest((15.3, GOOD), (8.7, None)))
    assert result.advice(0, 15) == {Advice.UNDECIDED}
    assert result.advice(result.compressions[-1].time_s + 4) & {Advice.SHOCK, Advice.NO_SHOCK}
    assert Advice.UNDECIDED not in result.advice(result.compressions[-1].time_s + 4)


def test_the_confidence_falls_with_the_artifacts_grade(monkeypatch):
    answers(monkeypatch, 0.97)
    clean_mv = heart(4.096, VF)
    wave = np.sin(2 * np.pi * 1.8 * times(4.096)) / 2
    shown = [
        auto.AutoDetector()(Window(clean_mv + size_mv * wave, clean_mv, 0.3)).confidence for size_mv in (0.5, 2, 4)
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


@needs_recordings
@pytest.mark.parametrize(("channels", "floor"), [(("ECG", "IMP"), 0.95), (("ECG",), 0.85)], ids=["sensor", "none"])
def test_the_vf_of_a_real_resuscitation_gets_its_shock(channels, floor):
    recorded = wfdb.rdrecord(str(RECORDINGS / "arrests/lifepak"), channel_names=list(channels), sampto=177 * 125)
    signals = {name.lower(): samples for name, samples in zip(channels, recorded.p_signal.T, strict=True)}
    shown = run(rate_hz=recorded.fs, **signals).between(13)
    assert np.mean([one.verdict.advice is Advice.SHOCK for one in shown]) >= floor


@needs_recordings
def test_recorded_vf_gets_its_shock():
    with (RECORDINGS / "labels.csv").open(encoding="utf-8") as file:
        names = [row["record"] for row in csv.DictReader(file) if row["split"] == "test" and "ohca" in row["record"]]
    records = [wfdb.rdrecord(str(RECORDINGS / name)) for name in names]
    results = [run(rate_hz=record.fs, ecg=record.p_signal[:, 0]) for record in records]
    coarse = [result for result in results if typical_size_mv(np.nan_to_num(result.ecg)) > 0.2]
    assert len(coarse) > 20
    assert np.mean([result.assessments[-1].verdict.advice is Advice.SHOCK for result in coarse]) >= 0.93
