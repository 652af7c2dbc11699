from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QApplication, QPushButton

from devices.phones.addresses import Address
from devices.simulator.vitals import Consciousness, Vital
from tests.app.drills.made import written
from tests.app.ui.looking import play_drill, press, title_of
from tests.made import PATIENCE_MS
from tools.phones import BarePhone


def type_into(qtbot, field, *keys):
    qtbot.mouseClick(field, Qt.MouseButton.LeftButton)
    for key in keys:
        press(QApplication.focusWidget(), key)


def button(page, text):
    return next((one for one in page.findChildren(QPushButton) if one.text() == text and not one.isHidden()), None)


def test_it_is_open_only_in_a_free_form_drill_or_for_the_drill_in_which_it_was_asked_for(qtbot, window):
    play_drill(qtbot, window, "free-form")
    assert window.panel.isVisible()
    play_drill(qtbot, window, "vt-pulse")
    assert not window.panel.isVisible()
    press(window, "Alt+Q")
    qtbot.waitUntil(lambda: window.panel.isVisible() and "Ventricular tachycardia" in window.panel.truth.text())
    play_drill(qtbot, window, "vt-pulse")
    assert not window.panel.isVisible()


def test_it_opens_when_the_team_has_a_tablet_and_can_still_be_hidden(qtbot, window):
    phones = window.controller.phones
    phones.address = Address("127.0.0.1", 0)
    play_drill(qtbot, window, "vt-pulse")
    views = BarePhone(phones.open(as_sensor=False).tablet_link).views()
    window.refresh()
    assert not window.panel.isVisible()
    next(views)
    qtbot.waitUntil(window.panel.isVisible)
    button(window.panel, "Hide").click()
    window.refresh()
    assert not window.panel.isVisible()
    views.close()


def test_typed_numbers_steer_the_signs_and_are_not_taken_for_the_keys_of_rhythms(qtbot, window):
    scenario = play_drill(qtbot, window, "free-form")
    page = window.panel.patient
    type_into(qtbot, page.fields[Vital.HEART_RATE], *"290", "Tab", *"85", "Return")
    assert "in this rhythm" in page.message.text()
    type_into(qtbot, page.fields[Vital.HEART_RATE], "End", *["Backspace"] * 3, *"110", "Return")
    wanted = ["110 a minute", "85 mmHg"]
    qtbot.waitUntil(lambda: [label.text() for label in page.values.values()][:2] == wanted, timeout=PATIENCE_MS)
    assert (scenario.situation.rhythm, scenario.over, scenario.course.breath_log.given) == ("sinus", False, [])
    page.consciousness.setCurrentIndex(page.consciousness.findData("pain"))
    page.consciousness.activated.emit(0)
    qtbot.waitUntil(lambda: scenario.situation.care.picture.vitals.consciousness is Consciousness.PAIN)
    page.pulse_button.click()
    qtbot.waitUntil(lambda: "no pulse" in window.panel.truth.text() and not page.fields[Vital.SYSTOLIC].isEnabled())
    assert QApplication.focusWidget() is None  # the number keys are the rhythms' again


def test_an_older_drill_is_paused_steered_and_stepped_back(qtbot, window):
    scenario = play_drill(qtbot, window, "megacode", speed=1)
    qtbot.waitUntil(lambda: scenario.time_s > 0)
    press(window, "Ctrl+Left", "Ctrl+Right")
    qtbot.waitUntil(lambda: scenario.situation.phase_number == 1)
    press(window, "Space")
    qtbot.waitUntil(lambda: title_of(window) == "Paused" and window.panel.phases.back.count() == 2)
    assert "Drill paused: press Space to go on" in [note.text for note in window.face.footer.content]
    window.panel.phases.back.itemAt(0).widget().click()
    qtbot.waitUntil(lambda: scenario.situation.phases_seen == (0,))
    window.panel.pause_button.click()
    qtbot.waitUntil(lambda: title_of(window) != "Paused")
    items = window.panel.items
    item = window.controller.drills.checklist.items[0]
    items.buttons[item, True].click()
    assert window.controller.drills.checklist.word_on(item) is True
    play_drill(qtbot, window, "megacode")
    press(window, "Alt+Q")
    window.refresh()
    assert not window.panel.items.buttons[item, True].isChecked()


def test_a_branch_is_a_button_in_the_drills_own_words(qtbot, window, tmp_path):
    first = 'seconds = 600; bp = [120, 80]; [[phases.branches]]; to = "ill"; instructor = "<b>D&V</b>"'
    path = written(tmp_path, "version = 3", first, "seconds = 60", 'seconds = 600; name = "ill"; bp = [70, 40]')
    scenario = play_drill(qtbot, window, path)
    press(window, "Ctrl+Left")
    window.refresh()
    qtbot.waitUntil(lambda: button(window.panel, "<b>D&&V</b>") is not None)
    button(window.panel, "<b>D&&V</b>").click()
    qtbot.waitUntil(lambda: button(window.panel, "End the drill") is not None)
    assert scenario.situation.phases_seen == (0, 2)


def test_the_key_for_the_next_phase_never_ends_a_drill_but_shows_its_ways(qtbot, window):
    scenario = play_drill(qtbot, window, "child-bradycardia", speed=1)
    scenario.go_to(1)
    qtbot.waitUntil(lambda: title_of(window) == "Start CPR", timeout=PATIENCE_MS)
    press(window, "Ctrl+Right")
    qtbot.waitUntil(lambda: window.panel.phases.isVisible() and bool(button(window.panel, "Her rate rises")))
    button(window.panel, "Her rate rises").click()
    qtbot.waitUntil(lambda: scenario.phase.name == "faster")
    assert not scenario.over
