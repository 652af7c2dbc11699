from app.ui import application
from tests.made import PATIENCE_MS


def test_the_laptop_stays_awake_only_while_something_runs(qtbot, window, monkeypatch):
    monkeypatch.setattr(application, "VIGIL_EVERY_MS", 10)
    window.controller.run_demo()
    vigil = application.stay_awake(window)
    qtbot.waitUntil(lambda: vigil.is_held, timeout=PATIENCE_MS)
    window.controller.session.stop()
    qtbot.waitUntil(lambda: not vigil.is_held, timeout=PATIENCE_MS)
