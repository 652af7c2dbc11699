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


LONG_MM = np.tile(DEPTH_MM, 3)


@pytest.mark.parametrize(
    "off_the_chest_mm",
    [np.random.default_rng(0).uniform(300, 2000, 150), np.random.default_rng(0).normal(400, 30, 150)],
)
def test_a_beam_that_strays_for_a_while_is_a_gap(tmp_path, off_the_chest_mm):
    depth_mm, _ = read(tmp_path, np.concatenate([120 - LONG_MM, off_the_chest_mm]))
    assert depth_mm == pytest.approx([*LONG_MM, *[np.nan] * 150], abs=1, nan_ok=True)


def test_a_sensor_that_is_picked_up_at_the_end_turns_nothing_upside_down(tmp_path):
    depth_mm, _ = read(tmp_path, np.concatenate([120 - LONG_MM, np.linspace(120, 600, 80)]))
    assert depth_mm[: len(LONG_MM)] == pytest.approx(LONG_MM, abs=1)
    assert np.isnan(depth_mm[-60:]).all()


@pytest.mark.parametrize(("rest_mm", "sign", "code"), [(65, -1, 0), (120, -1, 20), (0, 1, 99)])
def test_a_code_near_the_readings_is_known_by_its_jumps(tmp_path, rest_mm, sign, code):
    is_error = np.isin(np.arange(len(LONG_MM)), [*range(10, 110), 130, 900, 950])
    depth_mm, _ = read(tmp_path, np.where(is_error, code, rest_mm + sign * LONG_MM))
    assert depth_mm == pytest.approx(np.where(is_error, np.nan, LONG_MM), abs=1, nan_ok=True)


def test_a_slow_sensor_s_steps_in_a_quick_file_are_no_codes(tmp_path):
    held_mm = np.repeat(LONG_MM[::4], 4)
    assert read(tmp_path, held_mm) == (pytest.approx(held_mm), [])


@pytest.mark.parametrize("noise_mm", [3.5, 4])
def test_a_noisy_sensor_s_rest_is_found(tmp_path, noise_mm):
    noisy_mm = LONG_MM + np.random.default_rng(0).normal(0, noise_mm, len(LONG_MM))
    assert read(tmp_path, 30 + noisy_mm)[0] == pytest.approx(noisy_mm, abs=4)
