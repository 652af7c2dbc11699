import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from devices.simulator.heart import ASYSTOLE, SINUS, VF
from dsp.cancellers import CANCELLERS
from dsp.conditioning.quality import Fault
from dsp.pipeline import Pipeline
from dsp.rhythm.detectors import DETECTORS
from dsp.rhythm.terms import Advice, Rhythm
from dsp.signals import Channel, Trace
from tests.made import GOOD, acceleration, artifact, block_sizes, chest, heart, run

DEPTH_MM = chest((2, None), (12, GOOD))


ECG_MV = heart(14, VF) + artifact(DEPTH_MM)
ACC_G = acceleration(DEPTH_MM)


def shown(result):
    return [(a.time_s, a.verdict.rhythm, a.verdict.advice, a.fault) for a in result.assessments]


@pytest.mark.parametrize("detector", DETECTORS.names)
@given(sizes=block_sizes, up=st.sampled_from([1, 2]))
def test_the_whole_pipeline_ignores_block_size(detector, sizes, up):
    channels = {"ecg": np.repeat(ECG_MV, up), "acc": np.repeat(ACC_G, up), "rate_hz": 250 * up, "detector": detector}
    whole = run(**channels)
    cut = run(sizes=sizes, **channels)
    assert shown(cut) == shown(whole)
    for trace, samples in whole.traces.items():
        np.testing.assert_allclose(cut.traces[trace], samples, atol=1e-4)


@pytest.mark.parametrize("canceller", CANCELLERS.names)
def test_the_cleaned_trace_keeps_to_its_declared_delay(canceller):
    pipeline = Pipeline({Channel.ECG: 100, Channel.ACC: 100}, canceller)
    results = pipeline.process({Channel.ECG: ECG_MV[:1000], Channel.ACC: ACC_G[:1000]})
    assert 10 - len(results.traces[Trace.CLEAN]) / 250 <= pipeline.latency_s <= 0.75


@pytest.mark.parametrize("canceller", CANCELLERS.names)
def test_cutting_the_input_short_changes_nothing_already_shown(canceller):
    whole = run(canceller, ecg=ECG_MV, acc=ACC_G)
    cut = run(canceller, ecg=ECG_MV[:2600], acc=ACC_G[:2600])
    settled = 2600 - round(250 * Pipeline({Channel.ECG: 250}, canceller).latency_s)
    np.testing.assert_allclose(cut.clean[:settled], whole.clean[:settled], atol=1e-4)
    assert shown(cut) == shown(whole)[: len(cut.assessments)]


@pytest.mark.parametrize("rate_hz", [100, 125, 360, 1000, 2000])
def test_any_rate_gives_the_same_traces_and_advice(rate_hz):
    expected = run(ecg=heart(10, VF))
    result = run(rate_hz=rate_hz, ecg=signal.resample_poly(heart(10, VF), rate_hz, 250))
    assert {len(samples) for samples in result.traces.values()} == {2500}
    np.testing.assert_allclose(result.ecg[250:-25], expected.ecg[250:-25], atol=0.02)
    assert result.advice(8) == {Advice.SHOCK}


def test_channels_may_differ_in_rate_and_arrive_apart():
    pipeline = Pipeline({Channel.ECG: 250, Channel.DEPTH: 50})
    first = pipeline.process({Channel.DEPTH: DEPTH_MM[::5]})
    second = pipeline.process({Channel.ECG: ECG_MV})
    assert len(first.compressions) == 22
    assert (len(first.assessments), second.assessments[-1].verdict.advice) == (0, Advice.SHOCK)


@pytest.mark.parametrize("rate_hz", [0, 99, 2001, np.nan])
def test_a_rate_out_of_range_is_refused(rate_hz):
    with pytest.raises(ValueError, match="must be from 100 to 2000 Hz"):
        Pipeline({Channel.ECG: rate_hz})


@pytest.mark.parametrize(
    ("rhythm", "named", "advice"),
    [
        (VF, Rhythm.VF, Advice.SHOCK),
        (SINUS, Rhythm.ORGANISED, Advice.NO_SHOCK),
        (ASYSTOLE, Rhythm.ASYSTOLE, Advice.NO_SHOCK),
    ],
)
@pytest.mark.parametrize("detector", ["auto", "filter-bank"])
def test_plain_rhythms_are_named(detector, rhythm, named, advice):
    result = run(detector=detector, ecg=heart(14, rhythm))
    assert (result.rhythms(8), result.advice(8)) == ({named}, {advice})


@pytest.mark.parametrize("dead", [np.nan, 0.0, 1.0])
def test_a_lost_sensor_brings_no_shock_advice_and_is_not_a_pause(dead):
    depth_mm = chest((30, GOOD))
    acc_g = acceleration(depth_mm)
    acc_g[2000:5000] = dead
    result = run(detector="filter-bank", ecg=heart(30, VF), acc=acc_g)
    assert result.advice(6, 8) == {Advice.SHOCK}
    assert {a.fault for a in result.between(10, 20)} == {Fault.SENSOR_LOST}
    assert [c.time_s for c in result.compressions if c.after_gap] == [pytest.approx(21.2, abs=1.2)]


def test_scattered_lost_samples_change_neither_compressions_nor_the_cleaned_trace():
    lost = np.where(np.arange(len(ECG_MV)) % 20 == 7, np.nan, 0)
    whole = run(ecg=ECG_MV, acc=ACC_G)
    patchy = run(ecg=ECG_MV + lost, acc=ACC_G + lost)
    assert [c.depth_mm for c in patchy.compressions] == pytest.approx([c.depth_mm for c in whole.compressions], abs=3)
    assert np.sqrt(np.nanmean((patchy.clean - whole.clean) ** 2)) < 0.05


@pytest.mark.parametrize("count", [1, 125])
def test_a_very_short_clip_keeps_its_length_and_brings_no_advice(count):
    result = run(ecg=ECG_MV[:count], acc=ACC_G[:count])
    assert {len(samples) for samples in result.traces.values()} == {count}
    assert result.advice() <= {Advice.UNDECIDED}
