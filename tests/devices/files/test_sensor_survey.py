import numpy as np
import pytest

from tests.devices.files.made import open_csv
from tests.dsp.compressions.made import board, strokes


@pytest.mark.parametrize(
    ("stroke_s", "sign", "range_g", "clips"),
    [
        (0.28, 1, 2, True),
        (0.28, -1, 2, True),
        (0.17, 1, 4, True),
        (0.22, 1, 2.5, True),
        (0.28, 1, 4, False),
        (0.32, 1, 4, False),
    ],
)
def test_an_accelerometer_that_clips_gets_a_remark(tmp_path, stroke_s, sign, range_g, clips):
    acc_g = np.clip(sign * board(strokes(110, stroke_s)[0], "acc", 100), -range_g, range_g)
    rows = (f"{number / 100},{g:.3f}" for number, g in enumerate(acc_g))
    remarks = open_csv(tmp_path, "\n".join(["time_s,acc_g", *rows])).remarks
    assert [f"clips at {range_g} g" in remark for remark in remarks] == [True] * clips
