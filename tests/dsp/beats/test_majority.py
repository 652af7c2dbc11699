"""The majority beat's measurements, on beats of known shape."""

import numpy as np
import pytest

from dsp.beats.terms import BeatKind
from tests.dsp.beats.made import findings_of
from tests.made import run, times
from tests.shapes import RATE_HZ, VENTRICULAR, Shape, steady, train


def random_shape(seed):
    draw = np.random.default_rng(seed).uniform
    lengths_ms = {"p_ms": draw(80, 110), "pr_ms": draw(135, 250), "t_ms": draw(150, 210), "qt_ms": draw(370, 450)}
    return Shape(
        **lengths_ms,
        **{"q_ms": draw(22, 40), "r_ms": draw(40, 70), "s_ms": draw(24, 45), "p_mv": draw(0.1, 0.25)},
        **{"q_mv": -draw(0.1, 0.3), "r_mv": draw(0.7, 1.9), "s_mv": -draw(0.3, 0.6), "st_mv": draw(-0.1, 0.1)},
        t_mv=draw(0.25, 0.6) * (-1) ** seed,
    )


@pytest.mark.parametrize("seed", range(16))
def test_intervals_are_within_12_ms_and_amplitudes_within_30_microvolts(seed):
    shape = random_shape(seed)
    beat = findings_of(shape, 55 + seed).majority.measurements
    intervals_ms = {"pr_ms": beat.pr_ms, "qt_ms": beat.qt_ms}
    intervals_ms |= {f"{name}_ms": getattr(beat, name).duration_ms for name in ("p", "q", "r", "s", "qrs")}
    amplitudes_mv = {f"{name}_mv": getattr(beat, name).amplitude_mv for name in "pqrst"} | {"st_mv": beat.st_j_mv}
    assert beat.st_mv == pytest.approx(shape(shape.qrs_ms + 60), abs=0.03)
    assert intervals_ms == pytest.approx({name: getattr(shape, name) for name in intervals_ms}, abs=12)
    assert amplitudes_mv == pytest.approx({name: getattr(shape, name) for name in amplitudes_mv}, abs=0.03)
    assert beat.qtc_ms == pytest.approx(shape.qt_ms * ((55 + seed) / 60) ** 0.5, abs=13)


def test_the_st_level_escapes_the_high_pass_filter_and_hum():
    shape = Shape(r_mv=2.4, r_ms=70, s_mv=-0.1)  # whose area the filter turns into 0.2 mV of depression
    ecg_mv = steady(shape) + 0.2 * np.sin(2 * np.pi * 50 * times(16.1, RATE_HZ))
    assert run(ecg=ecg_mv, rate_hz=RATE_HZ).findings.majority.measurements.st_mv == pytest.approx(0, abs=0.03)


def test_ventricular_beats_stay_out_of_the_majority():
    beats = [(s, Shape()) if n % 3 else (s - 0.3, VENTRICULAR) for n, s in enumerate(np.arange(0.9, 16, 0.9))]
    majority = run(ecg=train(beats, 16.1), rate_hz=RATE_HZ).findings.majority
    assert majority.measurements.r.amplitude_mv == pytest.approx(1.2, abs=0.03)
    assert (majority.kind, majority.beats < majority.of_beats) == (BeatKind.NORMAL, True)
