from devices.care import Enquiry
from devices.simulator.therapy import Pacer
from tests.app.ui.looking import play_drill, press
from tests.made import PATIENCE_MS


def test_the_pacer_keeps_its_dials_while_it_is_off_but_not_for_the_next_drill(qtbot, window):
    scenario = play_drill(qtbot, window, "bradycardia")
    care = window.drill_bar.care
    press(window, "Down", *["Up"] * 7, "Shift+Up", "Alt+J")
    qtbot.waitUntil(lambda: window.face.defibrillator.content.pacer == Pacer(80, 70))
    press(window, "Up")
    qtbot.waitUntil(lambda: care.current.text() == "80 mA" and scenario.situation.care.has_capture)
    care.pacer_button.click()
    qtbot.waitUntil(lambda: window.face.defibrillator.content.pacer is None)
    assert (care.current.text(), care.pacer_button.isChecked()) == ("80 mA", False)
    play_drill(qtbot, window, "bradycardia")
    assert (care.rate.text(), care.current.text()) == ("70 /min", "0 mA")


def test_an_answer_stays_in_the_notes_which_close_with_their_drill(qtbot, window):
    play_drill(qtbot, window, "bradycardia")
    care = window.drill_bar.care
    care.tasks[Enquiry.HISTORY].trigger()
    press(window, "Alt+W")
    qtbot.waitUntil(lambda: "two heart attacks" in care.notes.lines.item(0).text(), timeout=PATIENCE_MS)
    press(window, "Alt+G")
    assert care.giving.isVisible()
    play_drill(qtbot, window, "vt-pulse")
    assert (care.notes, care.giving) == (None, None)


def test_an_older_drill_gains_only_sync_and_a_cause_that_is_treated_is_not_named(qtbot, window):
    bar = window.drill_bar
    parts = (bar.team.sync_button, bar.team.cause, bar.rhythms, bar.care, bar.panel_button, window.panel)
    play_drill(qtbot, window, "megacode")
    assert [part.isVisible() for part in parts] == [True, True, True, False, False, False]
    play_drill(qtbot, window, "pea-cause")
    assert [part.isVisible() for part in parts] == [True, False, False, True, True, False]
    assert bar.team.energy.itemText(0) == "1 J"
