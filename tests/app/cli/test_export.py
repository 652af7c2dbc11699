from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from app.cli import main
from app.review.case import Case
from devices.events import Event, EventKind
from devices.files.writers import WRITERS, Export, ExportedSignal
from tests.made import GOOD, artifact, chest, heart


@pytest.fixture
def case(tmp_path):
    depth_mm = chest((5, None), (65, GOOD))
    signals = [ExportedSignal("ECG", "mV", heart(70) + artifact(depth_mm)), ExportedSignal("DEPTH", "mm", depth_mm)]
    events = [Event(time_s, EventKind.SHOCK, f"{time_s:g} J") for time_s in (10.0, 50.0, 65.0)]
    WRITERS["edf"](tmp_path / "case.edf", Export(250, signals, events, datetime(2024, 3, 1, 23, 59, 30)))
    return str(tmp_path / "case.edf")


def test_a_stretch_is_those_rows_of_the_whole_with_its_times_moved(case, tmp_path):
    assert main(["export", case, "--out", str(tmp_path / "whole.csv")]) == 0
    assert main(["export", case, "--from", "40.5", "--to", "1:00", "--out", str(tmp_path / "part.csv")]) == 0
    whole, part = (pd.read_csv(tmp_path / name).iloc[:, 1:-2] for name in ("whole.csv", "part.csv"))
    np.testing.assert_array_equal(part, whole[10125:15000])
    opened = Case(tmp_path / "part.csv")
    assert opened.shocks == [Event(9.5, EventKind.SHOCK, "50 J")]
    assert opened.recording.started == datetime(2024, 3, 2, 0, 0, 10, 500000)


@pytest.mark.parametrize(
    ("times", "cause"),
    [(["--from", "70"], "it lasts 01:10, so no stretch"), (["--from", "9", "--to", "9"], "must end after its start")],
)
def test_a_stretch_outside_the_case_is_refused(case, tmp_path, capsys, times, cause):
    assert main(["export", case, *times, "--out", str(tmp_path / "part.csv")]) == 2
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "part.csv").exists()
