import os
import signal
import subprocess
import sys

import pytest
from PyQt6.QtGui import QImage

from tests.made import CPRSCOPE

# It says what stands above the window once that has opened, and whether the dialog was even loaded.
LOOKING = """
import sys
from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QApplication
from app.cli import main
from app.ui.main_window import MainWindow

def look(window):
    print(type(QApplication.activeModalWidget()).__name__, "app.ui.help.welcome" in sys.modules)
    QApplication.exit()

MainWindow.showEvent = lambda window, _: QTimer.singleShot(300, lambda: look(window))
sys.exit(main())
"""


def seen_on_starting(*arguments):
    if "DISPLAY" not in os.environ:
        pytest.skip("needs a display")
    return subprocess.check_output([sys.executable, "-c", LOOKING, *arguments], text=True).split()


def test_only_the_first_start_opens_on_the_choice(display):
    assert seen_on_starting() == ["WelcomeDialog", "True"]
    assert seen_on_starting() == ["NoneType", "False"]


def test_an_option_goes_straight_to_the_demo(display):
    assert seen_on_starting("--duration", "60") == ["NoneType", "False"]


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
