import os
import shutil
from contextlib import closing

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
    from devices import unsaved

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
def browser():
    from tools.phones import chromium

    if not shutil.which("chromium"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with chromium() as browser:
        yield browser
