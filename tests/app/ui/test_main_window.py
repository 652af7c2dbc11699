from app.ui.kit import theme
from tests.app.ui.looking import pixels_like
from tests.made import PATIENCE_MS


def test_the_demo_draws_its_traces_and_advises_a_shock_during_compressions(qtbot, window):
    qtbot.waitUntil(
        lambda: "Shock advised" in window.face.in_words() and "Good" in window.face.in_words(), timeout=PATIENCE_MS
    )
    qtbot.waitUntil(lambda: window.face.source.content.clock >= "00:18", timeout=PATIENCE_MS)
    for lane, colour in ((window.face.traces.clean, theme.GREEN), (window.face.traces.chest, theme.CYAN)):
        assert pixels_like(lane, colour).any(axis=0).mean() > 0.6


def test_closing_ends_both_threads(window):
    assert window.controller.session.engine.running
    window.close()
    assert not window.controller.session.engine.running
