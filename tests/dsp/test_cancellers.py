import numpy as np
import pytest
from hypothesis import given

from dsp.cancellers import CANCELLERS, Reference
from dsp.cancellers.lms import HarmonicLms
from dsp.cleaning import Cleaner
from dsp.compressions.phase import Phase
from tests.made import GOOD, artifact, block_sizes, chest, decibels, heart, reference_from, run, spans

DEPTH_MM = chest((2, None), (14, GOOD), (4, None), (4, GOOD))
REFERENCE = reference_from(DEPTH_MM)
MIXTURE_MV = heart(24) + artifact(DEPTH_MM)
STEADY = slice(7 * 250, 15 * 250)


def part_of(reference, span):
    return Reference(*(stream[span] for stream in reference))


def test_lms_gives_what_the_papers_loop_gives():
    canceller = HarmonicLms()
    delay = canceller.delay_samples
    phases, gates = (x[delay:] for x in Phase(delay)(REFERENCE.last_deepest))
    k, a, b, expected = np.arange(1, 4), np.zeros(3), np.zeros(3), []
    for y, phase, gate in zip(MIXTURE_MV, phases, gates, strict=False):
        expected.append(gate * (a @ np.cos(k * phase) + b @ np.sin(k * phase)))
        a = a + 2 * 0.005 / k * (y - expected[-1]) * gate * np.cos(k * phase)
        b = b + 2 * 0.005 / k * (y - expected[-1]) * gate * np.sin(k * phase)
    np.testing.assert_allclose(canceller(MIXTURE_MV, REFERENCE)[delay:], expected, atol=1e-9)


def test_psaa_identifies_a_linear_path():
    velocity = REFERENCE.velocity / 300
    result = run("psaa", ecg=0.8 * np.roll(velocity, 6) - 0.4 * np.roll(velocity, 30), depth=DEPTH_MM)
    assert decibels(result.ecg[STEADY], result.clean[STEADY]) > 20


@pytest.mark.parametrize("name", ["auto", "lms", "psaa"])
def test_the_cleaned_trace_is_nearer_the_heart(name):
    truth_mv, result = run(ecg=heart(24)).ecg, run(name, ecg=MIXTURE_MV, depth=DEPTH_MM)
    assert decibels((result.ecg - truth_mv)[STEADY], (result.clean - truth_mv)[STEADY]) > 6


def test_none_cleans_nothing():
    result = run("none", ecg=MIXTURE_MV, depth=DEPTH_MM)
    np.testing.assert_array_equal(result.clean, result.ecg)


@pytest.mark.parametrize("name", CANCELLERS.names)
@given(sizes=block_sizes)
def test_cancellers_ignore_block_size(name, sizes):
    ecg_mv, canceller = MIXTURE_MV.copy(), CANCELLERS[name]()
    ecg_mv[2000:2100] = np.nan
    cut = np.concatenate([canceller(ecg_mv[span], part_of(REFERENCE, span)) for span in spans(len(ecg_mv), sizes)])
    np.testing.assert_allclose(cut, CANCELLERS[name]()(ecg_mv, REFERENCE), atol=1e-4, equal_nan=False)


@pytest.mark.parametrize(("first", "second"), [("none", "psaa"), ("psaa", "none"), ("psaa", "lms"), ("lms", "psaa")])
def test_a_switch_loses_no_sample_and_the_new_canceller_starts_warm(first, second):
    cleaner, before, after = Cleaner(first), slice(0, 3008), slice(3008, None)
    early = cleaner(MIXTURE_MV[before], part_of(REFERENCE, before))
    cleaner.switch(second)
    late = cleaner(MIXTURE_MV[after], part_of(REFERENCE, after))
    np.testing.assert_allclose(late, Cleaner(second)(MIXTURE_MV, REFERENCE)[len(early) :], atol=0.08)


def test_an_unknown_canceller_is_refused_with_the_choices():
    with pytest.raises(ValueError, match=r"no canceller named 'magic'.*lms"):
        Cleaner("magic")
