import numpy as np
import pandas as pd
import pytest

import cprscope
from tests.made import GOOD, chest, heart

ECG_MV = heart(3)
GAP = np.arange(750) // 100 == 4
WITH_GAP = np.where(GAP, np.nan, ECG_MV)


@pytest.mark.parametrize(
    "ecg_mv",
    [
        WITH_GAP.tolist(),
        WITH_GAP[:, None],
        np.ma.masked_array(ECG_MV, GAP),
        np.where(GAP, None, ECG_MV),
        pd.Series(WITH_GAP, index=range(900, 150, -1)),
        pd.Series(WITH_GAP, dtype="Float64"),
    ],
    ids=["list", "column", "masked", "with None", "series", "nullable"],
)
def test_any_kind_of_array_gives_the_same(ecg_mv):
    found, expected = (cprscope.analyze(ecg_mv=x, rate_hz=np.int64(250)).signals for x in (ecg_mv, WITH_GAP))
    assert found.clean_mv.isna().sum() >= 100
    pd.testing.assert_frame_equal(found, expected)


def test_three_axes_give_the_depth_of_a_tilted_sensor(arrays):
    found = cprscope.analyze(acc_g=np.outer(arrays["acc_g"], (0.6, 0.0, 0.8)), rate_hz=250)
    assert found.summary["mean_depth_mm"] == pytest.approx(55, abs=2)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"rate_hz": None}, TypeError, "rate_hz must be the number"),
        ({"rate_hz": "250"}, TypeError, "not '250'"),
        ({"rate_hz": np.nan}, ValueError, "above zero"),
        ({"rate_hz": 50}, ValueError, "sampled at 50 Hz; it must be from 100"),
        ({"ecg_mv": []}, ValueError, "empty"),
        ({"ecg_mv": 0.5}, ValueError, r"ecg_mv has the shape \(\)"),
        ({"ecg_mv": ["a", "b"]}, TypeError, "ecg_mv must hold real numbers"),
        ({"ecg_mv": ECG_MV * 1j}, TypeError, "complex"),
        ({"ecg_mv": ECG_MV * 1000}, ValueError, "microvolts"),
        ({"acc_g": np.ones((3, 750))}, ValueError, r"acc_g has the shape \(3, 750\)"),
        ({"acc_g": np.full(750, 9.8)}, ValueError, "m/s²"),
        ({"acc_g": np.zeros(750)}, ValueError, "no gravity"),
        ({"acc_x_g": np.ones(750)}, TypeError, "give all of"),
        ({"depth_mm": -chest((3, GOOD))}, ValueError, "runs negative"),
        ({"depth_mm": 1000 * chest((3, GOOD))}, ValueError, "too much to be in millimetres"),
        ({"ecg": "II"}, TypeError, "give it to read"),
        ({"depth_mm": np.zeros(700)}, ValueError, "ecg_mv has 750, depth_mm has 700"),
        ({"ecg_mv": None, "pleth": ECG_MV}, ValueError, "neither an ECG nor a compression sensor"),
    ],
)
def test_a_wrong_array_or_rate_is_named(arguments, error, words):
    with pytest.raises(error, match=words):
        cprscope.analyze(**{"ecg_mv": ECG_MV, "rate_hz": 250} | arguments)
