import numpy as np
import pytest

import cprscope
from devices.simulator.heart import VF
from tests.made import GOOD, artifact, chest, heart

DEPTH_MM = chest((1, None), (29, GOOD))
ARRAYS = {"ecg_mv": heart(30, VF) + artifact(DEPTH_MM, 0.5), "depth_mm": DEPTH_MM, "rate_hz": 250}


def flatten(ecg_mv, depth_mm, rate_hz):
    return 0 * ecg_mv


def test_the_function_gets_the_signals_and_what_it_returns_is_the_cleaned_ecg():
    def mine(ecg_mv, depth_mm, rate_hz):
        assert (rate_hz, np.isfinite(ecg_mv).all()) == (250, True)
        ecg_mv -= depth_mm / 100  # in place, which must do no harm
        return ecg_mv

    gapped_mv = np.where(abs(np.arange(7500) - 4000) < 200, np.nan, ARRAYS["ecg_mv"])
    found = cprscope.analyze(**ARRAYS | {"ecg_mv": gapped_mv}, filter=mine)
    signals = found.signals[:-250]
    np.testing.assert_allclose(signals.clean_mv, signals.ecg_mv - signals.depth_mm / 100, atol=1e-3)
    assert (found.summary["filter"], found.summary["latency_s"]) == ("own:mine", None)


@pytest.mark.parametrize(("detector", "reads_it"), [("svm", True), ("filter-bank", True), ("auto", False)])
def test_which_detectors_read_it(detector, reads_it):
    ours, mine = (cprscope.analyze(**ARRAYS, filter=one, detector=detector).rhythm for one in ("auto", flatten))
    assert "shock" in set(ours.advice[-20:])
    assert ("shock" not in set(mine.advice[-20:])) == reads_it


@pytest.mark.parametrize(
    ("mine", "words"),
    [
        (lambda ecg, *_: None, "returned None"),
        (lambda ecg, *_: ecg[1:], r"\(7500,\), but gave \(7499,\)"),
        (lambda ecg, *_: np.nan * ecg, "NaN or infinity, first at 0"),
        (lambda ecg, *_: 1j * ecg, "real numbers"),
    ],
)
def test_a_wrong_result_is_named(mine, words):
    with pytest.raises((TypeError, ValueError), match=words):
        cprscope.analyze(**ARRAYS, filter=mine)
