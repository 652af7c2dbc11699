import numpy as np
import pytest

from dsp.signals import Channel
from tests.devices.files.made import open_csv


@pytest.mark.parametrize("sign", [1, -1])
def test_depth_may_be_negative_and_acceleration_may_lack_gravity(tmp_path, sign):
    time_s = np.arange(2500) / 250
    depth_mm = 50 * np.sin(np.pi * 1.8 * time_s) ** 4
    up_g = -np.gradient(np.gradient(depth_mm, time_s), time_s) / 9806.65
    rows = (f"{s:.3f},{sign * mm},{sign * g}" for s, mm, g in zip(time_s, depth_mm, up_g, strict=True))
    block = open_csv(tmp_path, "\n".join(["time_s,depth_mm,acc_g", *rows])).read(0, 10)
    np.testing.assert_allclose(block[Channel.DEPTH], depth_mm, atol=1e-9)
    np.testing.assert_allclose(block[Channel.ACC], 1 + up_g, atol=1e-9)
