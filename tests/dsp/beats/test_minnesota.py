import numpy as np
import pytest

from dsp.beats.minnesota import codes_of
from dsp.beats.terms import BeatKind, Findings, Majority, Measurements, Wave
from tests.dsp.beats.made import findings_of
from tests.shapes import Shape

SIDES = {  # what lies just inside each code, and what just outside
    "1-1-1 by depth": ({"q_ms": 36, "q_mv": -0.44}, {"q_ms": 36, "q_mv": -0.36}),
    "1-1-1 by width": ({"q_ms": 34, "q_mv": -0.5}, {"q_ms": 22, "q_mv": -0.5}),
    "1-1-2": ({"q_ms": 46, "q_mv": -0.2, "r_ms": 36}, {"q_ms": 34, "q_mv": -0.2}),
    "1-2-3": (
        {"q_mv": -0.9, "q_ms": 80, "r_mv": 0, "r_ms": 0, "s_mv": 0, "s_ms": 0},
        {"q_mv": 0, "q_ms": 0, "r_mv": 0.1, "r_ms": 24, "s_mv": -0.9, "s_ms": 60},
    ),
    "3-1": ({"r_mv": 2.05}, {"r_mv": 1.95}),
    "4-1-1": ({"st_mv": -0.24}, {"st_mv": -0.17}),
    "4-1-2": ({"st_mv": -0.13}, {"st_mv": -0.07}),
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
    assert numbers(**ischaemic) == ["4-1-2", "5-1"]
    assert numbers(**ischaemic | {"st_j_mv": -0.2, "st_mv": -0.2}) == ["4-1-1", "5-1"]
    assert numbers(**ischaemic | {"st_mv": -0.05}) == ["5-1"]  # a rising segment
    assert numbers(**ischaemic, qrs=Wave(-60, 0, 60, 1)) == ["7-4"]
    assert numbers(**ischaemic, kind=BeatKind.VENTRICULAR) == []


@pytest.mark.parametrize("s_ms", [70, 110, 140])
@pytest.mark.parametrize(("r_mv", "r_ms"), [(0.08, 20), (0.12, 45), (0.25, 36)])
def test_a_first_r_however_small_or_slow_is_no_qs_pattern(r_mv, r_ms, s_ms):
    findings = findings_of(Shape(q_mv=0, q_ms=0, r_mv=r_mv, r_ms=r_ms, s_mv=-1.8, s_ms=s_ms, qt_ms=440))
    assert findings.majority.measurements.r.amplitude_mv == pytest.approx(r_mv, abs=0.04)
    assert "1-2-3" not in [code.number for code in codes_of(findings)]


def test_a_broad_qs_complex_may_be_a_bundle_branch_block_and_is_coded_only_as_broad():
    qs = {"p": Wave(), "q": Wave(-40, 0, 50, -1)}
    assert (numbers(**qs), numbers(**qs, qrs=Wave(-40, 0, 100, 1))) == (["1-2-3"], ["7-4"])
