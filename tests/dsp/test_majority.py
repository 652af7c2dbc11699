"""The majority beat's measurements, and the Minnesota codes, on beats of known shape."""

import numpy as np
import pytest

from app.wording.beats import wave_rows
from dsp.beats.minnesota import codes_of
from dsp.beats.terms import BeatKind, Findings, Majority, Measurements, Wave
from tests.made import run, times
from tests.shapes import RATE_HZ, VENTRICULAR, Shape, steady, train


def findings_of(shape, rate_per_min=70):
    return run(ecg=steady(shape, rate_per_min), rate_hz=RATE_HZ).findings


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


def test_a_very_long_pr_interval_is_measured():
    assert findings_of(Shape(pr_ms=370), 55).majority.measurements.pr_ms == pytest.approx(370, abs=12)


def test_the_st_level_escapes_the_high_pass_filter_and_hum():
    shape = Shape(r_mv=2.4, r_ms=70, s_mv=-0.1)  # whose area the filter turns into 0.2 mV of depression
    ecg_mv = steady(shape) + 0.2 * np.sin(2 * np.pi * 50 * times(16.1, RATE_HZ))
    assert run(ecg=ecg_mv, rate_hz=RATE_HZ).findings.majority.measurements.st_mv == pytest.approx(0, abs=0.03)


@pytest.mark.parametrize("name", "pqst")
def test_a_wave_that_is_not_there_is_not_measured(name):
    beat = findings_of(Shape(**{f"{name}_mv": 0})).majority.measurements
    assert [other for other in "pqrst" if not getattr(beat, other).found] == [name]


def test_ventricular_beats_stay_out_of_the_majority():
    beats = [(s, Shape()) if n % 3 else (s - 0.3, VENTRICULAR) for n, s in enumerate(np.arange(0.9, 16, 0.9))]
    majority = run(ecg=train(beats, 16.1), rate_hz=RATE_HZ).findings.majority
    assert majority.measurements.r.amplitude_mv == pytest.approx(1.2, abs=0.03)
    assert (majority.kind, majority.beats < majority.of_beats) == (BeatKind.NORMAL, True)


SIDES = {  # what lies just inside each code, and what just outside
    "1-1-1 by depth": ({"q_ms": 36, "q_mv": -0.44}, {"q_ms": 36, "q_mv": -0.36}),
    "1-1-1 by width": ({"q_ms": 34, "q_mv": -0.5}, {"q_ms": 22, "q_mv": -0.5}),
    "1-1-2": ({"q_ms": 46, "q_mv": -0.2, "r_ms": 36}, {"q_ms": 34, "q_mv": -0.2}),
    "1-2-3": (
        {"q_mv": -0.9, "q_ms": 80, "r_mv": 0, "r_ms": 0, "s_mv": 0, "s_ms": 0},
        {"q_mv": 0, "q_ms": 0, "r_mv": 0.1, "r_ms": 24, "s_mv": -0.9, "s_ms": 60},
    ),
    "3-1": ({"r_mv": 2.05}, {"r_mv": 1.95}),
    "4-1": ({"st_mv": -0.13}, {"st_mv": -0.07}),
    "5-1": ({"t_mv": -0.53}, {"t_mv": -0.47}),
    "5-2": ({"t_mv": -0.13}, {"t_mv": -0.07}),
    "6-3": ({"pr_ms": 232}, {"pr_ms": 208}),
    "6-5": ({"pr_ms": 108, "p_ms": 80}, {"pr_ms": 132, "p_ms": 80}),
    "7-4": ({"r_ms": 78}, {"r_ms": 58}),
    "8-7": ({"rate": 101, "qt_ms": 330}, {"rate": 98, "qt_ms": 330}),
    "8-8": ({"rate": 49}, {"rate": 52}),
    "9-2": ({"st_mv": 0.13}, {"st_mv": 0.07}),
}


@pytest.mark.parametrize("case", SIDES)
def test_each_code_applies_on_one_side_of_its_limit_only(case):
    inside, outside = (
        [
            code.number
            for code in codes_of(
                findings_of(Shape(**{k: v for k, v in side.items() if k != "rate"}), side.get("rate", 70))
            )
        ]
        for side in SIDES[case]
    )
    assert inside == [case.split()[0]]
    assert case.split()[0] not in outside


def numbers(af_suspected=False, kind=BeatKind.NORMAL, **measured):
    beat = Measurements(p=Wave(-260, -200, -160, 0.1), qrs=Wave(-40, 0, 50, 1), interval_ms=600)._replace(**measured)
    majority = Majority(np.zeros(1), np.zeros(1), beat, kind, 9, 9, 1.0)
    return [code.number for code in codes_of(Findings(100, 6.0, af_suspected, None, majority))]


def test_af_replaces_the_sinus_codes():
    assert (numbers(), numbers(af_suspected=True)) == (["6-3", "8-7"], ["8-3-1"])


def test_a_broad_complex_suppresses_st_and_t_codes_and_a_ventricular_one_all():
    ischaemic = {"p": Wave(), "st_j_mv": -0.1, "st_mv": -0.1, "t_lowest_mv": -0.5}
    assert numbers(**ischaemic) == ["4-1", "5-1"]
    assert numbers(**ischaemic | {"st_mv": -0.05}) == ["5-1"]  # a rising segment
    assert numbers(**ischaemic, qrs=Wave(-60, 0, 60, 1)) == ["7-4"]
    assert numbers(**ischaemic, kind=BeatKind.VENTRICULAR) == []


def with_hump(start_ms, length_ms, size_mv, shape):
    """The beat, and one more wave that begins this long after its QRS complex does."""

    def beat(ms):
        return shape(ms) + size_mv * np.sin(np.pi * np.clip((ms - start_ms) / length_ms, 0, 1)) ** 1.5

    return findings_of(beat, 60).majority.measurements


def test_a_notched_p_wave_begins_with_its_first_hump():
    assert with_hump(-200, 70, 0.09, Shape(pr_ms=160, p_ms=70)).pr_ms == pytest.approx(200, abs=12)


def test_a_biphasic_t_wave_ends_with_its_second_lobe():
    beat = with_hump(310, 130, 0.2, Shape(t_mv=-0.25, t_ms=170, qt_ms=320))
    assert beat.qt_ms == pytest.approx(440, abs=15)


def test_qt_is_not_measured_where_a_u_wave_outgrows_the_t_wave():
    beat = with_hump(370, 170, 0.2, Shape(t_mv=0.15, t_ms=160, qt_ms=330))
    assert np.isnan(beat.qt_ms)
    assert wave_rows(beat)["T"].endswith("mV")
