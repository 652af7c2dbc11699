"""R peaks, their kinds, the heart rate, and when all of it is withheld."""

import numpy as np
import pytest
from hypothesis import given, settings

from devices.simulator.heart import ASYSTOLE, VF, HeartRhythm
from devices.simulator.rhythms import RHYTHMS
from dsp.beats.terms import BeatKind, Findings
from dsp.pipeline import Pipeline
from dsp.signals import Channel, Trace
from tests.made import GOOD, acceleration, artifact, block_sizes, chest, gather, heart, run
from tests.shapes import VENTRICULAR, Shape, train

STARTS_S = np.arange(0.5, 24, 0.8)
EARLY = [n for n in range(8, len(STARTS_S) - 1) if n % 4 == 0]
BEATS = [(s - 0.28, VENTRICULAR) if n in EARLY else (s, Shape()) for n, s in enumerate(STARTS_S)]
ECG_MV = train(BEATS, 24.3, rate_hz=250)


@pytest.mark.parametrize("gain", [1, -1, 0.3, 3])
def test_every_beat_is_found_and_classed_at_any_polarity_and_gain(gain):
    found = [beat for beat in run(ecg=gain * ECG_MV).beats if beat.time_s > 6]
    truth = [(s + shape.q_ms / 1000 + shape.r_ms / 2000, shape) for s, shape in BEATS if s > 6]
    np.testing.assert_allclose([beat.time_s for beat in found], [s for s, _ in truth], atol=0.025)
    assert [beat.kind is BeatKind.VENTRICULAR for beat in found] == [shape is VENTRICULAR for _, shape in truth]


@pytest.mark.parametrize("rate_per_min", [25, 40, 76, 150])
def test_the_heart_rate_is_right(rate_per_min):
    findings = run(ecg=heart(24, HeartRhythm(rate_per_min, unevenness=0))).findings
    assert findings.heart_rate_per_min == pytest.approx(rate_per_min, abs=1)


def test_under_cpr_there_is_a_heart_rate_but_no_small_waves():
    depth_mm = chest((24, GOOD))
    result = run(ecg=heart(24) + artifact(depth_mm), acc=acceleration(depth_mm))
    assert result.findings.heart_rate_per_min == pytest.approx(76, abs=3)
    assert result.findings.majority is None
    assert np.isnan(result.traces[Trace.ATRIAL][1000:]).all()


def test_under_cpr_a_beat_that_may_have_been_hidden_withholds_the_rate_for_a_while():
    ecg_mv = train([(s, Shape()) for s in np.arange(0.5, 30) if s != 14.5], 30, rate_hz=250)
    depth_mm = chest((30, GOOD))
    result = run(ecg=ecg_mv + artifact(depth_mm, 0.4), depth=depth_mm)
    assert np.isnan([a.findings.heart_rate_per_min for a in result.between(17, 22)]).all()
    assert result.findings.heart_rate_per_min == pytest.approx(60, abs=1)
    assert run(ecg=ecg_mv).between(20)[0].findings.heart_rate_per_min == pytest.approx(60 * 8 / 9, abs=1)


def cpr_on(rhythm):
    depth_mm = chest((20, GOOD))
    return {"ecg": heart(20, rhythm) + artifact(depth_mm), "acc": acceleration(depth_mm)}


NO_BEATS = {
    "vf": {"ecg": heart(20, VF)},
    "asystole": {"ecg": heart(20, ASYSTOLE)},
    "vf under cpr": cpr_on(VF),
    "asystole under cpr": cpr_on(ASYSTOLE),
    "lead off": {"ecg": np.full(5000, np.nan)},
    "muscle": {"ecg": np.random.default_rng(0).normal(0, 0.5, 5000)},
}


@pytest.mark.parametrize("name", NO_BEATS)
def test_without_an_organised_rhythm_nothing_is_reported(name):
    result = run(**NO_BEATS[name])
    assert not result.beats
    assert np.isnan(result.traces[Trace.ATRIAL]).all()
    assert {a.findings for a in result.assessments} == {Findings()}


@pytest.mark.parametrize("after", ["vf", "asystole", "lead off"])
def test_the_findings_go_when_the_rhythm_does(after):
    result = run(ecg=np.concatenate((heart(20), NO_BEATS[after]["ecg"][:2000])))
    assert result.between(19, 19)[0].findings.majority
    assert {a.findings for a in result.between(25)} == {Findings()}


def test_live_the_same_results_come_in_fewer_steps_and_the_advice_no_later():
    pipeline = Pipeline({Channel.ECG: 250})
    parts = [pipeline.process({Channel.ECG: AF_MV[n : n + 5]}, live=True) for n in range(0, len(AF_MV), 5)]
    assert all(round(250 * a.time_s) == 5 * n for n, part in enumerate(parts, 1) for a in part.assessments)
    shown = np.cumsum([len(part.traces[Trace.ATRIAL]) for part in parts]) - [part.in_hand for part in parts]
    assert set(np.diff(shown[100:])) == {5}
    np.testing.assert_allclose(
        gather([*parts, pipeline.finish()]).traces[Trace.ATRIAL], WHOLE.traces[Trace.ATRIAL], atol=1e-6
    )


AF_MV = heart(16, RHYTHMS["af"].heart)
WHOLE = run(ecg=AF_MV)


@settings(max_examples=4)
@given(sizes=block_sizes)
def test_nothing_depends_on_how_the_input_was_cut(sizes):
    cut = run(ecg=AF_MV, sizes=sizes)
    assert [beat[:4] for beat in cut.beats] == [beat[:4] for beat in WHOLE.beats]
    np.testing.assert_allclose(cut.traces[Trace.ATRIAL], WHOLE.traces[Trace.ATRIAL], atol=1e-6)
    np.testing.assert_allclose(*([a.findings[:2] for a in one.assessments] for one in (cut, WHOLE)), atol=1e-6)
