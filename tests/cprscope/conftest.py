import pytest

from app.cli import main
from devices.simulator.heart import VF
from tests.made import GOOD, acceleration, artifact, chest, heart, write_record


@pytest.fixture(scope="module")
def arrays():
    depth_mm = chest((8, None), (22, GOOD), (4, None), (11, GOOD))
    return {"ecg_mv": heart(45, VF) + artifact(depth_mm), "acc_g": acceleration(depth_mm)}


@pytest.fixture
def edf(tmp_path, arrays):
    record = write_record(tmp_path / "raw", ECG=(arrays["ecg_mv"], "mV"), ACC=(arrays["acc_g"], "g"))
    assert main(["export", str(record), "--out", str(tmp_path / "case.edf")]) == 0
    return tmp_path / "case.edf"
