"""The program as pythonw starts it. With its streams closed, Python sets them to None, in the children too."""

import os
import subprocess
import sys

import pytest

from app.log import read_log
from tests.made import heart, write_record

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="closes the streams with a shell")

# Whoever is at the screen reads the dialog, and closes it.
PROGRAM = """
import multiprocessing, pathlib, sys
from PyQt6.QtCore import QTimer
from app.cli import main
from app.ui.help.faults import FaultDialog

def read(dialog, event):
    pathlib.Path("dialog.txt").write_text(dialog.text.text())
    QTimer.singleShot(0, dialog.accept)

assert sys.stdout is sys.stderr is None
FaultDialog.showEvent = read
multiprocessing.set_start_method("spawn")
{}
sys.exit(main())
"""


@pytest.fixture
def start(display, tmp_path):
    def start(*arguments, before=""):
        command = ["sh", "-c", 'exec "$@" <&- >&- 2>&-', "sh", sys.executable, "-c", PROGRAM.format(before)]
        if "DISPLAY" not in os.environ:
            pytest.skip("needs a display")
        status = subprocess.run([*command, *map(str, arguments)], cwd=tmp_path, check=False).returncode
        dialog = tmp_path / "dialog.txt"
        return status, dialog.read_text() if dialog.exists() else None

    return start


def test_a_damaged_session_gets_a_dialog_and_a_line_in_the_log(start, tmp_path):
    (tmp_path / "<b>ü.cprs").write_text("damaged")
    status, text = start("replay", "<b>ü.cprs")
    assert (status, text.startswith("<b>ü.cprs: ")) == (2, True)
    assert text in read_log()


def test_a_wrong_option_gets_a_dialog(start):
    status, text = start("replay", "case.hea", "--speed", "fast")
    assert (status, "'fast' is not a number" in text) == (2, True)


def test_a_fault_gets_a_dialog_and_its_traceback_is_logged(start, tmp_path):
    case = write_record(tmp_path / "case", ECG=(heart(5), "mV"))
    breaking = "from app.ui.debrief import pdf; pdf.write_pdf = lambda *_: 1 / 0"
    assert start("report", case, "--out", "case.pdf", before=breaking) == (1, "ZeroDivisionError: division by zero")
    assert "Traceback" in read_log()


def test_workers_analyse_the_good_inputs_and_the_bad_one_is_named(start, tmp_path):
    case = write_record(tmp_path / "case", ECG=(heart(5), "mV"))
    status, text = start("analyze", case, "gone.edf", "--out", "out", "--jobs", "2")
    assert (status, text.startswith("gone.edf: ")) == (2, True)
    assert (tmp_path / "out/case/summary.json").exists()


def test_a_drill_with_a_phone_runs_and_its_links_are_not_logged(start):
    drill = ("drill", "compressions", "--phone", "--listen", "127.0.0.1:0", "--duration", "1", "--mute")
    assert start(*drill) == (0, None)
    assert read_log() == ""
