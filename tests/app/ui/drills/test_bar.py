import pytest
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtWidgets import QMenu, QMessageBox

from app.ui.debrief.blocks import Row
from app.ui.debrief.dialog import MARGIN, DebriefDialog
from app.ui.drills.briefing import BriefingDialog
from app.ui.drills.chooser import DrillChooser
from devices.events import Action, Choice, EventKind
from devices.sessions.library import past_sessions
from tests.app.ui.looking import press
from tests.made import PATIENCE_MS


def test_a_newcomer_starts_a_drill_from_its_briefing_and_its_debrief_leads_into_a_replay(qtbot, window):
    bar = window.menuBar()
    qtbot.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.actionGeometry(bar.actions()[1]).center())
    menu = next(menu for menu in window.findChildren(QMenu) if menu.isVisible())
    qtbot.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(menu.actions()[0]).center())
    assert window.controller.session.drill is None
    window.findChild(DrillChooser).accept()
    qtbot.keyClicks(window.findChild(BriefingDialog).trainee, "Ada\r")
    window.activateWindow()
    qtbot.waitUntil(lambda: window.face.traces.prompt.content == "Start compressions")
    assert "Press C" in window.face.traces.chest.scale_shown.message
    qtbot.mouseClick(window.drill_bar.shock_button, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: window.face.banner.content.title == "Shock delivered", timeout=PATIENCE_MS)
    qtbot.keyClick(window, "c")
    qtbot.waitUntil(lambda: window.controller.session.is_tapped)
    for key in "nb":  # neither may take the keyboard from the trainee
        qtbot.keyClick(window, key)
    assert [event.kind for event in window.controller.session.events] == [EventKind.SHOCK, EventKind.MARKER]
    assert not window.controller.drills.scenario.over
    qtbot.mouseClick(window.drill_bar.finish_button, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: window.findChild(DebriefDialog) is not None, timeout=PATIENCE_MS)
    assert (past_sessions()[0].facts["trainee"], past_sessions()[0].facts["result"]["outcome"]) == ("Ada", "failed")
    sheet = window.findChild(DebriefDialog).sheet
    top = next(
        top
        for block, top in zip(sheet.blocks, sheet.tops, strict=False)
        if isinstance(block, Row) and block.moment_at(0, 0) is not None
    )
    qtbot.mouseClick(sheet, Qt.MouseButton.LeftButton, pos=QPoint(200, round((top + MARGIN + 10) * sheet.zoom)))
    assert window.controller.session.replay.case.shocks


@pytest.mark.parametrize("keys", ["Ctrl+J Shift+J Shift+A", "F9 F2 F5"])
def test_the_defibrillator_and_the_team_answer_to_their_keys(qtbot, window, keys):
    window.controller.drills.start("refibrillation")
    team = window.drill_bar.team
    assert team.buttons[Action.CHARGE].text() == "Charge (⇧J)"
    press(window, *keys.split())
    qtbot.waitUntil(lambda: window.face.banner.content.title == "Charging")
    qtbot.waitUntil(lambda: team.buttons[Action.ADRENALINE].text().endswith("ago"))
    assert (team.energy.currentText(), window.face.cycle.content.text[:3]) in (("200 J", "01:"), ("200 J", "02:"))
    qtbot.mouseClick(team.buttons[Action.DISARM], Qt.MouseButton.LeftButton)
    qtbot.waitUntil(team.buttons[Action.CHARGE].isEnabled)


def test_no_key_changes_a_drills_targets_and_leaving_it_asks_first(qtbot, window):
    window.controller.drills.start("infant")
    for key in "tuw":
        qtbot.keyClick(window, key)
    qtbot.keyClick(window, "d", Qt.KeyboardModifier.ControlModifier)
    assert (window.controller.chosen(Choice.GUIDELINE), window.controller.drills.running) == ("infant", True)
    next(button for button in window.findChild(QMessageBox).buttons() if button.text() == "Leave").click()
    assert window.controller.session.drill is None
