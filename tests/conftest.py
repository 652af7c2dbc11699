import os
import shutil
import threading
from contextlib import closing
from types import SimpleNamespace

import pytest
from hypothesis import settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["WAKEPY_FAKE_SUCCESS"] = "1"  # so that no test speaks to the desktop
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=12, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    monkeypatch.setenv("CPRSCOPE_HOME", str(tmp_path / "home"))
    yield
    from app.settings import Settings
    from app.wording.units import follow_units
    from devices import unsaved

    follow_units(Settings())
    for file in unsaved.waiting():
        unsaved.forget(file.path)


@pytest.fixture(scope="session")
def display():
    from tools.screen_server import ScreenServer

    if not shutil.which("Xvfb"):
        if os.environ.get("CI"):
            pytest.fail("Xvfb is not installed")
        yield
        return
    with closing(ScreenServer()) as screen:
        os.environ.update(screen.env)
        yield
        close_qt()  # Qt aborts if its server goes first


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


@pytest.fixture
def slow_ports(monkeypatch):
    """Real ports that open only while `may_open` is set. The test fails if the window's thread opens one."""
    import serial

    ports = SimpleNamespace(may_open=threading.Event(), opened=[], threads=[])

    def open_slowly(port, real=serial.Serial.open):
        ports.threads.append(threading.current_thread())
        if threading.current_thread() is not threading.main_thread():
            ports.may_open.wait()
        real(port)
        ports.opened.append(port)

    monkeypatch.setattr(serial.Serial, "open", open_slowly)
    yield ports
    ports.may_open.set()
    assert ports.threads
    assert threading.main_thread() not in ports.threads


@pytest.fixture
def browser():
    from tools.phones import chromium

    if not shutil.which("chromium"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with chromium() as browser:
        yield browser
