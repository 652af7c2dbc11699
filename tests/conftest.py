import os
import shutil
import subprocess

import pytest
from hypothesis import settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=12, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    monkeypatch.setenv("CPRSCOPE_HOME", str(tmp_path / "home"))


@pytest.fixture(scope="session")
def display():
    """A private X server, so that windows are real but stay off the developer's desktop."""
    if not shutil.which("Xvfb"):
        if os.environ.get("CI"):
            pytest.fail("Xvfb is not installed")
        yield
        return
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp"]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    with server.stdout:
        os.environ.update(DISPLAY=f":{server.stdout.readline().strip()}", QT_QPA_PLATFORM="xcb")
    yield
    close_qt()  # Qt aborts if its server goes first
    server.terminate()
    server.wait()


def close_qt():
    from PyQt6 import sip
    from PyQt6.QtWidgets import QApplication

    if application := QApplication.instance():
        sip.delete(application)


@pytest.fixture(scope="session")
def qapp_args(display):
    return ["cprscope"]


@pytest.fixture
def bench(tmp_path):
    """Makes boards on pseudo-terminals, and closes them afterwards."""
    from tests.bench import Bench

    made = []
    yield lambda *arguments, **options: made.append(Bench(tmp_path, *arguments, **options)) or made[-1]
    for one in made:
        one.close()
