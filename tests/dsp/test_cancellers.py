import numpy as np
import pytest
from hypothesis import given

from dsp.cancellers import CANCELLERS, Reference
from dsp.cancellers._least_squares import BATCH, RecursiveLeastSquares
from dsp.cancellers.lms import HarmonicLms
from dsp.cancellers.psaa import Psaa
from dsp.cleaning import Cleaner
from dsp.compressions.phase import CompressionPhase
from tests.made import GOOD, artifact, block_sizes, chest, decibels, heart, reference_from, run, spans, times

DEPTH_MM = chest((2, None), (14, GOOD), (4, None), (4, GOOD))
REFERENCE = reference_from(DEPTH_MM)
MIXTURE_MV = heart(24) + artifact(DEPTH_MM)
STEADY = slice(7 * 250, 15 * 250)


def part_of(reference, span):
    return Reference(*(stream[span] for stream in reference))


def test_lms_gives_what_the_papers_loop_gives():
    canceller = HarmonicLms()
    delay = canceller.delay_samples
    phases, gates = (x[delay:] for x in CompressionPhase(delay)(REFERENCE.last_deepest))
    k, a, b, expected = np.arange(1, 4), np.zeros(3), np.zeros(3), []
    for y, phase, gate in zip(MIXTURE_MV, phases, gates, strict=False):
        expected.append(gate * (a @ np.cos(k * phase) + b @ np.sin(k * phase)))
        a = a + 2 * 0.005 / k * (y - expected[-1]) * gate * np.cos(k * phase)
        b = b + 2 * 0.005 / k * (y - expected[-1]) * gate * np.sin(k * phase)
    np.testing.assert_allclose(canceller(MIXTURE_MV, REFERENCE)[delay:], expected, atol=1e-9)


def test_rls_gives_what_the_textbooks_loop_gives():
    rng = np.random.default_rng(0)
    x, y = rng.normal(size=(480, 4)), rng.normal(size=480)
    keep, gram, cross, expected = np.exp(-1 / 500), np.zeros((4, 4)), np.zeros(4), []
    for row, target in zip(x, y, strict=True):
        expected.append(row @ np.linalg.solve(gram + 1e-6 * np.eye(4), cross))
        gram, cross = keep * gram + np.outer(row, row), keep * cross + row * target
    predicted = RecursiveLeastSquares(4, memory_s=2, ridge=1e-6)(x, y)[BATCH:]
    np.testing.assert_allclose(predicted[8:], expected[8:-BATCH], atol=1e-4)


POSITION, VELOCITY = REFERENCE.position / 20, REFERENCE.velocity / 250
LINEAR = 0.8 * np.roll(VELOCITY, 6) - 0.4 * np.roll(VELOCITY, 14)
KNOWN_PATHS = {  # an artifact that the method can model, and the decibels by which it must fall
    "auto": (LINEAR, 20),
    "bandpass": (np.sin(2 * np.pi * 1.83 * times(24)), 35),
    "nonlinear": (POSITION * VELOCITY + VELOCITY, 15),
    "psaa": (LINEAR, 20),
    "psaa-equal": (LINEAR, 20),
    "psaa-patent": (VELOCITY, 15),
    "psaa-regression": (-0.7 * POSITION, 20),
    "psaa-regression-adaptive": (-0.7 * POSITION, 30),
    "rls": (LINEAR, 20),
    "spectral": (LINEAR, 15),
}


def cleaned(name, ecg_mv, reference=REFERENCE):
    return Cleaner(name)(ecg_mv, reference)


@pytest.mark.parametrize("name", sorted(set(CANCELLERS.names) - {"none", "lms"}))
def test_each_canceller_removes_an_artifact_that_it_can_model(name):
    artifact_mv, least_db = KNOWN_PATHS[name]
    assert decibels(artifact_mv[STEADY], cleaned(name, artifact_mv)[STEADY]) > least_db


def test_only_the_nonlinear_model_removes_a_product_of_depth_and_velocity():
    product = POSITION * VELOCITY
    assert decibels(cleaned("rls", product)[STEADY], cleaned("nonlinear", product)[STEADY]) > 6


def test_psaa_finds_a_steady_lag_and_keeps_it_through_a_pause():
    reference = reference_from(chest((40, GOOD), (8, None)))
    canceller = Psaa()
    canceller(np.roll(reference.velocity, 40) / 250, reference)
    assert canceller.shift == 40


def test_psaa_passes_the_ecg_when_the_predicted_artifact_is_negligible():
    faint_mv = 0.003 * VELOCITY
    np.testing.assert_array_equal(cleaned("psaa", faint_mv)[STEADY], faint_mv[STEADY])


@pytest.mark.parametrize("name", CANCELLERS.names)
def test_the_ecg_passes_untouched_without_compressions(name):
    clean_mv = cleaned(name, MIXTURE_MV)
    for quiet in (slice(0, 400), slice(18 * 250, round(19.5 * 250))):
        np.testing.assert_allclose(clean_mv[quiet], MIXTURE_MV[quiet], rtol=0, atol=1e-12)


@pytest.fixture(scope="module")
def hard_hour():
    depth_mm = np.tile(chest((25, GOOD), (35, None)), 60)
    ecg_mv = np.tile(heart(60) + artifact(depth_mm[:15000]), 60)
    rng = np.random.default_rng(0)
    for value in (np.nan, 0.0, 30.0, -30.0) * 20:
        ecg_mv[rng.integers(len(ecg_mv)) :][: rng.integers(5000)] = value
        depth_mm[rng.integers(len(ecg_mv)) :][: rng.integers(5000)] = value
    return ecg_mv, reference_from(depth_mm)


@pytest.mark.parametrize("name", CANCELLERS.names)
def test_each_canceller_stays_finite_through_an_hour_of_gaps_flats_and_saturation(name, hard_hour):
    ecg_mv, reference = hard_hour
    canceller = CANCELLERS[name]()
    for span in spans(len(ecg_mv), [30_000]):
        assert np.abs(canceller(ecg_mv[span], part_of(reference, span))).max() < 200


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
