import numpy as np

from dsp.cancellers.psaa import Psaa
from tests.dsp.cancellers.made import STEADY, VELOCITY, cleaned
from tests.made import GOOD, chest, reference_from


def test_psaa_finds_a_steady_lag_and_keeps_it_through_a_pause():
    reference = reference_from(chest((40, GOOD), (8, None)))
    canceller = Psaa()
    canceller(np.roll(reference.velocity, 40) / 250, reference)
    assert canceller.shift == 40


def test_psaa_passes_the_ecg_when_the_predicted_artifact_is_negligible():
    faint_mv = 0.003 * VELOCITY
    np.testing.assert_array_equal(cleaned("psaa", faint_mv)[STEADY], faint_mv[STEADY])
