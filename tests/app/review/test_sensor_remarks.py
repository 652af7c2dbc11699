import numpy as np
import pytest

from app.monitor.session import MonitorSession
from app.review.case import Case
from app.review.debrief import debrief
from app.review.sensor_remarks import is_scattered
from app.settings import Settings
from app.wording.remarks import recording_warnings
from devices.audio.mixer import Mixer
from devices.live import Live
from dsp.pipeline import Results
from tests.bench import Bench
from tests.dsp.compressions.made import board, strokes
from tests.made import times


def summary_of(tmp_path, acc_g, rate_hz):
    rows = (f"{number / rate_hz:.3f},{g:.3f}" for number, g in enumerate(acc_g))
    (tmp_path / "r.csv").write_text("\n".join(["time_s,acc_g", *rows]))
    return debrief(Case(tmp_path / "r.csv")).summary()


@pytest.mark.parametrize(("rate_hz", "is_rough"), [(14.9, True), (17.5, True), (50, False)])
def test_a_slow_sensor_is_not_trusted_to_say_too_shallow(tmp_path, rate_hz, is_rough):
    summary = summary_of(tmp_path, board(strokes(55, 0.7, 40, depth_mm=37)[0], "acc", rate_hz), rate_hz)
    told = " ".join([*summary["advice"], *(finding["text"] for finding in summary["findings"])])
    assert (summary["compressions"], summary["pauses"], "too slow" in told) == (40, 0, True)
    assert ("too shallow" not in told, "rough guide" in told, "rough guide" in str(summary["remarks"])) == (
        is_rough,
    ) * 3


def test_movement_without_any_compression_gets_a_remark(tmp_path):
    (remark,) = summary_of(tmp_path, 1 + 0.5 * np.sin(2 * np.pi * 12 * times(20)), 250)["remarks"]
    assert "no compressions that could be measured" in remark


def test_slow_strokes_that_a_force_sensor_cannot_count_are_no_pause(tmp_path):
    brisk_mm, slow_mm = strokes(110, count=30)[0], strokes(35)[0][3000:-3000]
    force_n = 8 * np.concatenate([brisk_mm[:-3000], slow_mm, brisk_mm[3000:]])[::20]
    rows = (f"{number / 50},{newtons:.1f}" for number, newtons in enumerate(force_n))
    (tmp_path / "r.csv").write_text("\n".join(["time_s,force_N", *rows]))
    summary = debrief(Case(tmp_path / "r.csv")).summary()
    assert (summary["pauses"], "is no pause" in summary["remarks"][0]) == (0, True)


def test_depths_that_jump_about_are_told_from_a_tiring_rescuers():
    assert is_scattered(np.random.default_rng(0).uniform(15, 95, 40))
    assert not is_scattered(np.linspace(60, 25, 40))


def test_a_session_remembers_that_its_board_was_slow(tmp_path):
    bench = Bench(tmp_path, "distance", board_hz=17.5).run(5)
    session = MonitorSession(Live([bench.device]), {}, Settings(), Mixer(), tmp_path / "s.cprs")
    for block in bench.blocks:
        session.file.recorder.add(block)
    session._hear(Results())
    session.file.recorder.close()
    bench.close()
    case = Case(tmp_path / "s.cprs")
    assert "rough guide" in recording_warnings(case.recording)[0]
    assert debrief(case).slow_sensor_hz == pytest.approx(17.5, abs=1)
