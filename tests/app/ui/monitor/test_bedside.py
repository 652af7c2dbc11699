from app.ui.kit import theme
from devices.care import Probe
from devices.events import Action
from dsp.signals import Trace
from tests.app.ui.looking import pixels_like, play_drill, press
from tests.made import PATIENCE_MS


def shown(figures):
    return {name: tile.content for name, tile in figures.tiles.items() if tile.isVisible()}


def test_a_figure_and_its_trace_come_with_their_sensor_and_the_gauges_with_the_arrest(qtbot, window):
    face, drills = window.face, window.controller.drills
    window.controller.settings.trainee_view = True
    play_drill(qtbot, window, "bradycardia")
    assert (list(shown(face.bedside)), face.traces.vitals) == (["heart_rate"], {})
    about_cpr = (face.rate_gauge, face.traces.chest, face.traces.clean, face.strip)
    assert not any(widget.isVisible() for widget in (*about_cpr, face.trainee))
    window.controller.settings.trainee_view = False
    window.drill_bar.care.tasks[Probe.OXIMETER].trigger()
    press(window, "Alt+B")
    qtbot.waitUntil(lambda: face.bedside.tiles["cuff"].content.note.endswith("ago"), timeout=PATIENCE_MS)
    assert list(shown(face.bedside)) == ["heart_rate", "cuff", "spo2"]
    assert (shown(face.bedside)["cuff"].text, list(face.traces.vitals)) == ("70/42", [Trace.BEDSIDE_PLETH])
    assert [window.drill_bar.care.tasks[one].isEnabled() for one in (Probe.OXIMETER, Probe.CUFF)] == [False, True]
    drills.do(Action.TASK, Probe.ARTERIAL_LINE)
    drills.set_rhythm("vf")
    qtbot.waitUntil(lambda: all(widget.isVisible() for widget in about_cpr) and len(face.traces.vitals) == 2)
    assert (shown(face.bedside), list(shown(face.beside_gauges))) == ({}, ["cuff", "arterial", "spo2"])
    assert not face.etco2.isVisible()


def test_an_exams_face_does_not_tell_of_the_arrest(qtbot, window):
    scenario = play_drill(qtbot, window, "bradycardia", exam=True)
    scenario.set_rhythm("vf")
    qtbot.waitUntil(lambda: scenario.situation.cpr_wanted)
    window.refresh()
    assert (window.face.bedside.isVisible(), window.face.gauges.isVisible()) == (True, False)


def test_sync_shows_its_sign_and_marks_the_r_waves_until_it_is_off(qtbot, window):
    play_drill(qtbot, window, "svt-unstable")
    lane = window.face.traces.plain
    press(window, "Shift+E")
    qtbot.waitUntil(lambda: pixels_like(lane, theme.TEXT, below=0).sum() > 200, timeout=PATIENCE_MS)
    window.refresh()
    assert (lane.scale_shown.warning, window.face.defibrillator.content.is_synchronised) == ("SYNC", True)
    window.drill_bar.team.sync_button.click()
    qtbot.waitUntil(lambda: not (lane.scale_shown.warning or pixels_like(lane, theme.TEXT, below=0).any()))
