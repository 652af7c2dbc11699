from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtWidgets import QMenu

from app.ui.debrief.blocks import Row
from app.ui.debrief.dialog import MARGIN, DebriefDialog
from devices.events import EventKind
from devices.sessions.library import past_sessions
from tests.made import PATIENCE_MS


def test_a_newcomer_starts_a_drill_in_two_clicks_and_its_debrief_leads_into_a_replay(qtbot, window):
    bar = window.menuBar()
    qtbot.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.actionGeometry(bar.actions()[1]).center())
    menu = next(menu for menu in window.findChildren(QMenu) if menu.isVisible())
    qtbot.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(menu.actions()[0]).center())
    qtbot.waitUntil(lambda: window.face.traces.prompt.content == "Start compressions")
    assert "Press C" in window.face.traces.chest.scale_shown.message
    qtbot.mouseClick(window.drill_bar.shock_button, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: window.face.banner.content.title == "Shock delivered")
    qtbot.keyClick(window, "c")
    qtbot.waitUntil(lambda: window.controller.session.is_tapped)
    for key in "nb":  # neither may take the keyboard from the trainee
        qtbot.keyClick(window, key)
    assert [event.kind for event in window.controller.session.events] == [EventKind.SHOCK, EventKind.MARKER]
    assert not window.controller.drills.scenario.over
    qtbot.mouseClick(window.drill_bar.finish_button, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: window.findChild(DebriefDialog) is not None, timeout=PATIENCE_MS)
    assert past_sessions()[0].facts["result"]["score"] is None
    sheet = window.findChild(DebriefDialog).sheet
    top = next(
        top
        for block, top in zip(sheet.blocks, sheet.tops, strict=False)
        if isinstance(block, Row) and not block.keeps_with_next
    )
    qtbot.mouseClick(sheet, Qt.MouseButton.LeftButton, pos=QPoint(200, round((top + MARGIN + 10) * sheet.zoom)))
    assert window.controller.session.replay.case.shocks
