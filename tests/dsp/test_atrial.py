import numpy as np
import pytest
from scipy import signal

from devices.simulator.rhythms import RHYTHMS
from dsp.beats.atrial import EXTRACTORS, HISTORY, HOP, TRAILING, esaf
from dsp.beats.terms import Beat, BeatKind
from dsp.pipeline import Pipeline
from dsp.signals import Channel, Trace
from dsp.stream import SampleBuffer
from tests.made import gather, heart, run, times
from tests.shapes import VENTRICULAR, Shape, train

STARTS_S = np.cumsum(np.random.default_rng(1).uniform(0.55, 1.1, 46))
SETTLED = slice(4500, 9000)
BAND = signal.butter(2, (1.5, 30), "bandpass", fs=250, output="sos")


def fibrillating(rate_hz=6.3, ventricular_every=99):
    phase = 2 * np.pi * rate_hz * times(38) + np.sin(0.9 * times(38))
    waves_mv = 0.06 * (np.sin(phase) + 0.3 * np.sin(2 * phase))
    beats = [(s, Shape(p_mv=0) if (n + 1) % ventricular_every else VENTRICULAR) for n, s in enumerate(STARTS_S)]
    return train(beats, 38, rate_hz=250) + waves_mv, waves_mv


def likeness(name, **options):
    ecg_mv, waves_mv = fibrillating(**options)
    found_mv = run(ecg=ecg_mv, atrial=name).traces[Trace.ATRIAL][SETTLED]
    return np.corrcoef(signal.sosfiltfilt(BAND, found_mv), waves_mv[SETTLED])[0, 1]


@pytest.mark.parametrize("name", EXTRACTORS.names)
def test_every_method_leaves_the_f_waves(name):
    assert likeness(name) > (0.97 if name == "auto" else 0.7)


def test_among_ventricular_beats_a_second_template_helps_and_the_default_helps_more():
    plain, extended, default = (likeness(name, ventricular_every=3) for name in ("esaf", "extended-esaf", "auto"))
    assert plain + 0.1 < extended < default
    assert default > 0.9


def test_esafs_error_shrinks_by_its_step_with_each_beat_and_outside_its_window_nothing_changes():
    ecg_mv, tape, method = np.ones(2000), SampleBuffer(HISTORY), esaf.Esaf()
    tape.append(ecg_mv)
    hops = [
        method(tape, [Beat(now - 50, now, BeatKind.NORMAL, 1, now - 50.0)] * (now % 200 == 0), now)
        for now in range(400, 2000, HOP)
    ]
    atrial_mv = np.concatenate((np.ones(400 - HOP - TRAILING), *hops))
    np.testing.assert_allclose(atrial_mv[350:1600:200], 0.8 ** np.arange(7), atol=1e-9)
    np.testing.assert_allclose(atrial_mv[480:1600:200], 1)


@pytest.mark.parametrize("rate_hz", [4.2, 6.3, 9.0])
def test_the_atrial_rate_is_found_and_af_is_suspected(rate_hz):
    findings = run(ecg=fibrillating(rate_hz)[0]).findings
    assert (findings.atrial_rate_hz, findings.af_suspected) == (pytest.approx(rate_hz, abs=0.15), True)


@pytest.mark.parametrize("name", ["sinus", "bradycardia", "svt", "pvc", "af"])
def test_of_the_virtual_patients_rhythms_only_af_is_suspected_or_has_an_atrial_rate(name):
    later = [a.findings for a in run(ecg=heart(50, RHYTHMS[name].heart)).between(30)]
    assert {(f.af_suspected, bool(np.isfinite(f.atrial_rate_hz))) for f in later} == {(name == "af", name == "af")}


def test_after_a_change_of_method_or_a_gap_the_trace_goes_on_in_step():
    (ecg_mv, waves_mv), pipeline = fibrillating(), Pipeline({Channel.ECG: 250}, atrial="abs")
    ecg_mv[2500:2800] = np.nan
    first = pipeline.process({Channel.ECG: ecg_mv[:2000]})
    pipeline.use_atrial("auto")
    found_mv = gather([first, pipeline.process({Channel.ECG: ecg_mv[2000:]}), pipeline.finish()]).traces[Trace.ATRIAL]
    assert len(found_mv) == len(ecg_mv)
    assert np.isnan(found_mv[2500:2800]).all()
    assert np.corrcoef(found_mv[7000:9000], waves_mv[7000:9000])[0, 1] > 0.95
