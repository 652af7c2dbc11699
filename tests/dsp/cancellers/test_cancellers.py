import numpy as np
import pytest
from hypothesis import given

from dsp.cancellers import CANCELLERS
from tests.dsp.cancellers.made import DEPTH_MM, MIXTURE_MV, POSITION, REFERENCE, STEADY, VELOCITY, cleaned, part_of
from tests.made import GOOD, artifact, block_sizes, chest, decibels, heart, reference_from, run, spans, times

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


@pytest.mark.parametrize("name", sorted(set(CANCELLERS.names) - {"none", "lms"}))
def test_each_canceller_removes_an_artifact_that_it_can_model(name):
    artifact_mv, least_db = KNOWN_PATHS[name]
    assert decibels(artifact_mv[STEADY], cleaned(name, artifact_mv)[STEADY]) > least_db


def test_only_the_nonlinear_model_removes_a_product_of_depth_and_velocity():
    product = POSITION * VELOCITY
    assert decibels(cleaned("rls", product)[STEADY], cleaned("nonlinear", product)[STEADY]) > 6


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
    truth_mv = run(ecg=heart(24)).ecg
    result = run(name, ecg=MIXTURE_MV, depth=DEPTH_MM)
    assert decibels((result.ecg - truth_mv)[STEADY], (result.clean - truth_mv)[STEADY]) > 6


@pytest.mark.parametrize("name", CANCELLERS.names)
@given(sizes=block_sizes)
def test_cancellers_ignore_block_size(name, sizes):
    ecg_mv = MIXTURE_MV.copy()
    canceller = CANCELLERS[name]()
    ecg_mv[2000:2100] = np.nan
    cut = np.concatenate([canceller(ecg_mv[span], part_of(REFERENCE, span)) for span in spans(len(ecg_mv), sizes)])
    np.testing.assert_allclose(cut, CANCELLERS[name]()(ecg_mv, REFERENCE), atol=1e-4, equal_nan=False)
