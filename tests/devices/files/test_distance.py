import numpy as np
import pytest

from devices.files import open_recording
from dsp.signals import Channel
from tests.devices.files.made import open_csv
from tests.dsp.compressions.made import board, strokes
from tests.made import write_record

DEPTH_MM = board(strokes(110)[0], "depth", 50)


def read(tmp_path, values_mm):
    rows = (f"{number / 50},{mm}" for number, mm in enumerate(values_mm))
    recording = open_csv(tmp_path, "\n".join(["time_s,depth_mm", *rows]))
    return recording.read(0, recording.duration_s)[Channel.DEPTH], recording.remarks


@pytest.mark.parametrize(("rest_mm", "sign"), [(0, 1), (0, -1), (120, -1), (60, -1), (280, -1), (15, 1), (-40, 1)])
def test_depth_counts_from_the_level_at_rest(tmp_path, rest_mm, sign):
    depth_mm, remarks = read(tmp_path, rest_mm + sign * DEPTH_MM)
    assert depth_mm == pytest.approx(DEPTH_MM, abs=1)
    assert len(remarks) == bool(rest_mm)


def test_a_distance_that_is_never_at_rest_falls_from_its_top(tmp_path):
    assert read(tmp_path, 120 - DEPTH_MM[160:680])[0] == pytest.approx(DEPTH_MM[160:680], abs=2)


def test_leaning_is_not_taken_for_the_rest(tmp_path):
    leaning_mm = np.concatenate([DEPTH_MM[:100], DEPTH_MM + 9])
    assert read(tmp_path, leaning_mm)[0] == pytest.approx(leaning_mm)
    assert read(tmp_path, 120 - leaning_mm)[0] == pytest.approx(leaning_mm, abs=1)


@pytest.mark.parametrize(
    ("rest_mm", "code"), [(0, 255), (0, 8190), (0, -999), (80, 0), (80, -1), (220, 255), (90, 65535)]
)
def test_error_codes_are_gaps(tmp_path, rest_mm, code):
    values_mm = rest_mm - DEPTH_MM if rest_mm else DEPTH_MM.copy()
    is_error = np.isin(np.arange(len(values_mm)), [*range(10, 110), 300, 411])
    depth_mm, remarks = read(tmp_path, np.where(is_error, code, values_mm))
    assert depth_mm == pytest.approx(np.where(is_error, np.nan, DEPTH_MM), abs=1, nan_ok=True)
    assert "102 in all" in remarks[0]


def test_any_format_gets_the_same(tmp_path):
    recording = open_recording(write_record(tmp_path / "r", 50, DEPTH=(120 - DEPTH_MM, "mm")))
    assert recording.read(0, recording.duration_s)[Channel.DEPTH] == pytest.approx(DEPTH_MM, abs=1)
