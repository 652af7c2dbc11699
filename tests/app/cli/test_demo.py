import os
import signal
import subprocess

from PyQt6.QtGui import QImage

from tests.made import CPRSCOPE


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
