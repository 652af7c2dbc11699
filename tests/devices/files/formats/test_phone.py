import zipfile

import numpy as np
import pytest

from devices.files import open_recording
from tests.devices.files.made import analysed
from tests.made import GOOD, acceleration, chest, times


def phone_file(folder, name, header, gravity, row):
    up_m_s2 = 9.80665 * (acceleration(chest((2, None), (15, GOOD), (1, None)), bias_g=0) - (not gravity))
    stamps_s = times(18)[::2] + np.random.default_rng(0).uniform(0, 0.002, 2250)
    rows = (
        row.format(s=s - 0.5, ns=round(1e9 * s), x=0.6 * a, y=0.0, z=-0.8 * a)
        for s, a in zip(stamps_s, up_m_s2[::2], strict=True)
    )
    with zipfile.ZipFile(folder / "phone.zip", "w") as archive:
        archive.writestr("meta/time.csv", '"event","experiment time"\n"START",0\n')
        archive.writestr("Gyroscope.csv", "time,seconds_elapsed,z,y,x\n1,0,0,0,0\n")
        content = "\n".join((header, *rows))
        archive.writestr(name, content.replace(".", ",") if ";" in header else content)
    return folder / "phone.zip"


def phyphox_header(kind):
    return ";".join(['"Time (s)"', *(f'"{kind} {axis} (m/s^2)"' for axis in "xyz")])


@pytest.mark.parametrize(
    "layout",
    [
        ("Raw Data.csv", phyphox_header("Acceleration"), True, "{s:E};{x:E};{y:E};{z:E}"),
        ("Raw Data.csv", phyphox_header("Linear Acceleration"), False, "{s:E};{x:E};{y:E};{z:E}"),
        ("TotalAcceleration.csv", "time,seconds_elapsed,z,y,x", True, "{ns},{s},{z},{y},{x}"),
        ("Accelerometer.csv", "time,seconds_elapsed,z,y,x", False, "{ns},{s},{z},{y},{x}"),
    ],
    ids=["phyphox", "phyphox without gravity", "Sensor Logger", "Sensor Logger without gravity"],
)
def test_a_phone_recording_without_an_ecg_gets_its_cpr_figures(tmp_path, layout):
    found = analysed(open_recording(phone_file(tmp_path, *layout))).compressions
    assert len(found) == 28
    assert found[0].time_s == pytest.approx(2.23, abs=0.05)
    assert np.nanmedian([(c.depth_mm, c.rate_per_min) for c in found], axis=0) == pytest.approx((55, 110), abs=2.5)
