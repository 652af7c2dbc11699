import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QPushButton

from app.ui.drills.give import units_for
from devices.care import Drug, Procedure
from devices.events import Action
from devices.simulator.drugs import Dose, dose_from
from tests.app.ui.looking import play_drill, press


def with_access(qtbot, window, exam=False):
    scenario = play_drill(qtbot, window, "child-bradycardia", exam, speed=1)
    scenario.do(Action.TASK, Procedure.ACCESS)
    return scenario


def doses(scenario):
    return [dose for _, dose in scenario.situation.care.doses]


def enter(qtbot, dialog, text):
    dialog.activateWindow()
    qtbot.waitUntil(dialog.isActiveWindow)
    dialog.amount.clearEditText()
    qtbot.keyClicks(dialog.amount, text)
    qtbot.keyClick(dialog.amount, Qt.Key.Key_Return)


@pytest.mark.parametrize("drug", Drug)
def test_every_unit_that_is_offered_gives_that_drug(drug):
    assert {dose_from(f"{drug} 1 {unit}", 10).drug for unit in units_for(drug)} == {drug}


def test_in_an_exam_the_team_must_enter_a_dose_even_of_adrenaline(qtbot, window):
    scenario = with_access(qtbot, window, exam=True)
    press(window, "Shift+A")
    dialog = window.drill_bar.care.giving
    assert (dialog.drug.currentText(), dialog.amount.currentText()) == ("Adrenaline", "")
    assert (dialog.usual_button.isVisible(), window.drill_bar.care.weight.text()) == (False, "Weight 16 kg")
    for no_dose in ("", "iv", "0", "-1", "1 mmol", "1..2", "99999999"):
        enter(qtbot, dialog, no_dose)
        assert dialog.isVisible()
    window.controller.hold(True)
    enter(qtbot, dialog, "10 mcg/kg")
    assert "paused" in dialog.outcome.text()
    window.controller.hold(False)
    enter(qtbot, dialog, "10 mcg/kg")
    qtbot.waitUntil(lambda: doses(scenario) == [Dose(Drug.ADRENALINE, 0.16)])


def test_an_infusion_is_started_changed_and_stopped(qtbot, window):
    scenario = with_access(qtbot, window)
    care = window.drill_bar.care

    def click(text):
        care.give()
        qtbot.waitUntil(lambda: care.giving.running.findChild(QPushButton) is not None)
        next(one for one in care.giving.running.findChildren(QPushButton) if one.text() == text).click()

    care.give(Drug.DOPAMINE)
    care.giving.usual_button.click()
    care.giving.accept()
    click("Change")
    assert care.giving.amount.currentText() == "160"
    care.giving.unit.setCurrentText("µg/kg/min")
    enter(qtbot, care.giving, "5")
    click("Stop")
    qtbot.waitUntil(lambda: [dose.amount for dose in doses(scenario)] == [160, 80, 0])


def test_c_still_counts_a_compression(qtbot, window):
    window.controller.drills.start("bradycardia")
    window.refresh()
    window.drill_bar.care.give(Drug.ATROPINE)
    amount = window.drill_bar.care.giving.amount
    qtbot.keyClicks(amount, "5c0c0 mcg")
    assert amount.currentText() == "500 mcg"
    qtbot.waitUntil(lambda: window.controller.session.is_tapped)
