"""The real window, on a real X server."""

import os
import re
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction, QImage
from PyQt6.QtWidgets import QMessageBox

from app.monitor.sources import replay_source
from app.monitor.state import Recent
from app.monitor.sweep import fitting_scale, sweep
from app.settings import load_settings
from app.ui import files, theme
from app.ui.application import FaultHook
from devices.simulator.rhythms import RHYTHMS
from dsp.signals import Trace
from tests.made import CPRSCOPE, GOOD, PATIENCE_MS, artifact, chest, heart, write_record


def title_of(window):
    return window.face.banner.content.title


def pixels_like(widget, colour, below=40):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    pixels = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8).reshape(image.height(), -1, 4)
    return (np.abs(pixels.astype(int) - colour.getRgb()).sum(axis=2) < 40)[below:]  # below the title


def test_the_demo_draws_its_traces_and_advises_a_shock_during_compressions(qtbot, window):
    qtbot.waitUntil(
        lambda: "Shock advised" in window.face.in_words() and "Good" in window.face.in_words(), timeout=PATIENCE_MS
    )
    qtbot.waitUntil(lambda: window.face.source.content.clock >= "00:18", timeout=PATIENCE_MS)
    for lane, colour in ((window.face.traces.clean, theme.GREEN), (window.face.traces.chest, theme.CYAN)):
        assert pixels_like(lane, colour).any(axis=0).mean() > 0.6


def test_keys_switch_the_filter_gain_sweep_and_sound_and_are_remembered(qtbot, window):
    for key in "FGSMA":
        qtbot.keyClick(window, key.lower())
    qtbot.waitUntil(lambda: window.session.pipeline.canceller == "bandpass")
    clean = window.face.traces.clean
    window.refresh()
    assert (clean.scale_shown.top, len(clean.values), window.speaker.muted) == (4, 1000, False)
    assert window.face.traces.artifact.isVisible()
    qtbot.keyClick(window, Qt.Key.Key_F11)
    assert window.isFullScreen()
    qtbot.keyClick(window, Qt.Key.Key_Escape)
    assert not window.isFullScreen()
    window.close()
    assert (load_settings().gain, load_settings().sweep_s) == (0.5, 4)


def test_in_af_the_atrial_pane_the_majority_beat_and_the_heart_rate_show(qtbot, window, tmp_path):
    for key in "lh":
        qtbot.keyClick(window, key)
    path = write_record(tmp_path / "af", ECG=(heart(200, RHYTHMS["af"].heart), "mV"))
    window.play(replay_source(path, start_s=40))
    window.transport.step(10)
    qtbot.waitUntil(lambda: window.face.heart_rate.content.note == "AF suspected", timeout=PATIENCE_MS)
    assert window.face.atrial.content[0].atrial_rate_hz == pytest.approx(6.5, abs=1.3)
    assert pixels_like(window.face.traces.atrial, theme.AMBER).any(axis=0).mean() > 0.4
    assert pixels_like(window.face.beat, theme.GREEN).any(axis=0).mean() > 0.5


def test_freeze_holds_the_traces_while_the_monitor_goes_on(qtbot, window):
    qtbot.waitUntil(lambda: bool(np.isfinite(window.face.traces.raw.values).any()))
    qtbot.keyClick(window, Qt.Key.Key_Space)
    held, clock = window.face.traces.raw.values.copy(), window.face.source.content.clock
    qtbot.waitUntil(lambda: window.face.source.content.clock != clock)
    np.testing.assert_array_equal(window.face.traces.raw.values, held)
    assert pixels_like(window.face.traces.clean, theme.AMBER).any()


def test_the_alarm_can_be_silenced_and_the_strip_and_the_reasons_follow_the_rhythm(qtbot, window):
    qtbot.keyClick(window, "r")
    qtbot.waitUntil(lambda: window.face.source.content.clock >= "00:18", timeout=PATIENCE_MS)
    qtbot.mouseClick(window.face.banner, Qt.MouseButton.LeftButton)
    assert window.session.sounds.alarm.silenced
    assert [stretch.rhythm for stretch in window.face.strip.content.stretches][-1] == "vf"
    assert pixels_like(window.face.strip, theme.SHOCK_GROUND, below=0).any()
    chance = window.face.teaching.content[1][0]
    assert chance.value > chance.threshold
    assert pixels_like(window.face.teaching, theme.TEXT).any()


def test_no_two_actions_share_a_key(window):
    keys = [action.shortcut().toString() for action in window.findChildren(QAction) if not action.shortcut().isEmpty()]
    assert len(keys) == len(set(keys)) > 10


def test_the_first_steps_name_only_keys_and_menu_entries_that_exist(qtbot, window):
    qtbot.keyClick(window, Qt.Key.Key_F1)
    text, actions = window.findChild(QMessageBox).text(), window.findChildren(QAction)
    keys, entries = set(re.findall(r"\b(?:[A-Z]|End)\b", text)), set(re.findall(r"→ ([\w ]+)", text))
    assert "Z" in keys <= {action.shortcut().toString() for action in actions}
    assert "Connect sensors" in entries <= {action.iconText().rstrip("…") for action in actions}


def test_closing_ends_both_threads(window):
    assert window.session.engine.running
    window.close()
    assert not window.session.engine.running


def test_a_recording_plays_to_its_end_and_a_bad_one_leaves_it_playing(qtbot, window, tmp_path):
    files.open_recording(window, write_record(tmp_path / "short", ECG=(heart(0.5), "mV")))
    files.open_recording(window, tmp_path / "<b>lost.hea")
    qtbot.waitUntil(lambda: window.findChild(QMessageBox) is not None)
    assert window.findChild(QMessageBox).text().endswith("<b>lost.hea: no such file")
    qtbot.waitUntil(lambda: title_of(window) == "End of recording")
    assert window.face.rate_gauge.content[0].text == "– –"


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize("where", ["timer", "thread"])
def test_an_uncaught_exception_is_shown_and_withdraws_the_advice(qtbot, window, monkeypatch, where):
    for module in (sys, threading):
        monkeypatch.setattr(module, "excepthook", module.excepthook)  # restores them afterwards
    FaultHook(window)
    if where == "timer":
        monkeypatch.setattr(window.session, "refresh", lambda: 1 / 0)
    else:
        threading.Thread(target=lambda: 1 / 0).start()
    qtbot.waitUntil(lambda: title_of(window) == "Monitor stopped: no advice")
    assert "ZeroDivisionError" in window.face.banner.content.detail
    assert window.face.rate_gauge.content[0].text == "– –"
    window.close()


def test_a_sweep_overwrites_from_the_left_and_leaves_a_gap():
    screen = sweep(Recent(np.arange(150.0, 250), end=250), width=100, now=260)
    np.testing.assert_array_equal(screen, [*range(200, 250), *[np.nan] * 12, *range(162, 200)])
    wiped = sweep(Recent(np.arange(150.0, 250), end=250), width=100, now=260, first=230)
    np.testing.assert_array_equal(wiped, [*[np.nan] * 30, *range(230, 250), *[np.nan] * 50])


def test_without_a_display_the_demo_narrates_and_ctrl_c_ends_it_with_a_screenshot(tmp_path):
    env = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and name != "QT_QPA_PLATFORM"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([CPRSCOPE, "--mute"], cwd=tmp_path, env=env, **pipes) as program:
        assert "off screen for 20 s" in program.stdout.readline()
        assert "Analysing rhythm" in program.stdout.readline()
        program.send_signal(signal.SIGINT)
        out, err = program.communicate()
    assert (program.returncode, err) == (0, "")
    assert "Shock advised" not in out  # it ended early
    assert QImage(str(tmp_path / "cprscope-demo.png")).width() == 1366


@pytest.mark.skipif(sys.platform != "linux", reason="needs X11")
def test_a_display_that_is_gone_gets_one_line():
    env = os.environ | {"DISPLAY": "", "QT_QPA_PLATFORM": "xcb"}
    done = subprocess.run([CPRSCOPE, "--mute"], env=env, capture_output=True, text=True, check=False)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, "could not connect to display" in line) == (2, True)


def test_the_automatic_gain_fits_the_beats_and_not_a_shock():
    ecg_mv = heart(8)
    ecg_mv[1000:1300] = 12
    assert fitting_scale(ecg_mv, current=4.0) == 1.5


def test_the_artifacts_grade_and_further_channels_are_shown(qtbot, window, tmp_path):
    depth_mm = chest((20, GOOD))
    channels = {
        "ECG": (heart(20) + artifact(depth_mm), "mV"),
        "DEPTH": (depth_mm, "mm"),
        "ABP": (60 + depth_mm, "mmHg"),
    }
    window.play(replay_source(write_record(tmp_path / "case", **channels), speed=4))
    traces = window.face.traces
    qtbot.waitUntil(lambda: "Artifact: moderate" in traces.raw.scale_shown.caption, timeout=PATIENCE_MS)
    assert "mV removed" in traces.clean.scale_shown.caption
    qtbot.waitUntil(lambda: bool(pixels_like(traces.vitals[Trace.ABP], theme.RED).any()))
    window.run_demo()
    qtbot.waitUntil(lambda: not traces.vitals)
