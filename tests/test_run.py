import os
import subprocess
import sys
from pathlib import Path

import pytest

import run

SLOW_TO_CLOSE = """
import os, signal, time
try:
    os.killpg(0, signal.SIGINT)  # as a console sends Ctrl+C: to the launcher too
    time.sleep(60)
except KeyboardInterrupt:
    time.sleep(0.6)
    raise SystemExit(7)
"""


@pytest.mark.skipif(os.name != "posix", reason="sends the signal to a process group")
def test_ctrl_c_leaves_the_program_time_to_close():
    launcher = (
        "import run, signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler); "
        "sys.exit(run.wait_for([sys.executable, '-c', sys.argv[1]]))"
    )
    command = [sys.executable, "-c", launcher, SLOW_TO_CLOSE]
    assert subprocess.run(command, cwd=Path(__file__).parents[1], start_new_session=True, check=False).returncode == 7


@pytest.fixture
def pip_calls(tmp_path, monkeypatch):
    """`install_project` works in an environment that exists, and pip is only noted."""
    calls = []
    monkeypatch.setattr(run, "VENV", tmp_path)
    monkeypatch.setattr(run, "make_environment", lambda folder: None)
    monkeypatch.setattr(run, "pip_install", lambda programs, *arguments: calls.append(arguments))
    return calls


def be_macos(monkeypatch, version):
    def sw_vers(command, env):
        assert command == ["sw_vers", "-productVersion"]
        return f"{version if env['SYSTEM_VERSION_COMPAT'] == '0' else '10.16'}\n".encode()

    monkeypatch.setenv("SYSTEM_VERSION_COMPAT", "1")
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(subprocess, "check_output", sw_vers)


@pytest.mark.parametrize(
    ("macos", "too_new"),
    [("11.7.10", "6.8"), ("12.0", "6.10"), ("12.7.6", "6.10"), ("13.0", "6.12"), ("14.3.1", "6.12"), ("14.4", None)],
)
def test_a_mac_gets_a_qt_that_it_can_load(monkeypatch, pip_calls, macos, too_new):
    be_macos(monkeypatch, macos)
    run.install_project("")
    limits = [f"PyQt6<{too_new}", f"PyQt6-Qt6<{too_new}"] if too_new else []
    assert pip_calls == [("--editable", ".", *limits)]


def test_a_qt_that_was_installed_without_the_limit_is_replaced_once(monkeypatch, pip_calls):
    monkeypatch.setattr(sys, "platform", "linux")
    run.install_project("")
    be_macos(monkeypatch, "13.6")
    run.install_project("")
    run.install_project("")
    assert [len(arguments) for arguments in pip_calls] == [2, 4]
