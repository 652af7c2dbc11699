import pytest
from PyQt6.QtWidgets import QAbstractButton, QLabel, QWidget

from app.ui.kit.panel import Panel
from tests.app.ui.looking import play_drill, press
from tests.made import PATIENCE_MS


@pytest.fixture
def team(qtbot, window):
    press(window, "Ctrl+Shift+Y")
    team = window.second_screen.window
    with qtbot.waitActive(team):
        team.activateWindow()
    return team


def words_on(team):
    parts = [part for part in team.findChildren(QWidget) if part.isVisible()]
    texts = [part.text() for part in parts if isinstance(part, QLabel | QAbstractButton)]
    return " ".join([team.windowTitle(), *texts, *(str(part.content) for part in parts if isinstance(part, Panel))])


def test_it_has_the_teams_controls_and_none_of_the_instructors_knowledge_or_powers(qtbot, window, team):
    scenario = play_drill(qtbot, window, "vt-pulse")
    assert window.panel.isVisible()
    press(team, "7", "Space", "End", "Ctrl+Right", "Shift+E", "Shift+J")
    qtbot.waitUntil(lambda: team.defibrillator.content.is_charged, timeout=PATIENCE_MS)
    situation = scenario.situation
    assert (situation.rhythm, situation.is_paused, situation.is_over, situation.phase_number) == ("vt", False, False, 0)
    assert "Give…" in words_on(team)
    for secret in (scenario.drill.title, "tachycardia", "unstable", "Instructor", "Checklist", "Finish"):
        assert secret not in words_on(team)
    assert not team.bar.rhythms.isVisible()
    team.bar.team.shock_button.click()
    qtbot.waitUntil(lambda: team.defibrillator.content.words == "Shock delivered", timeout=PATIENCE_MS)
    assert not team.defibrillator.content.is_synchronised


def test_it_follows_each_drill_and_closes_with_the_main_window(qtbot, window, team):
    assert (team.notice.content.title, team.traces.isVisible()) == ("Standing by", False)
    play_drill(qtbot, window, "bls-aed")
    assert (team.aed.isVisible(), team.traces.isVisible(), team.figures.isVisible()) == (True, False, False)
    play_drill(qtbot, window, "megacode")
    lanes = (team.traces.plain, team.traces.clean, team.traces.chest)
    assert [lane.isVisible() for lane in lanes] == [True, False, False]
    window.controller.hold(True)
    qtbot.waitUntil(lambda: team.notice.isVisible() and team.notice.content.title == "Paused")
    press(team, "F11")
    assert team.isFullScreen()
    window.close()
    assert not team.isVisible()


def test_closing_it_hides_the_truth_again_and_it_opens_a_second_time(qtbot, window, team):
    play_drill(qtbot, window, "vt-pulse")
    team.close()
    window.refresh()
    assert not window.panel.isVisible()
    window.second_screen.set_open(True)
    assert window.second_screen.window.figures.isVisible()


def test_a_fault_leaves_no_figure_standing_on_it(qtbot, window, team):
    play_drill(qtbot, window, "vt-pulse")
    window.fail("a fault")
    assert (team.notice.content.detail, team.figures.isVisible(), team.traces.isVisible()) == ("a fault", False, False)
