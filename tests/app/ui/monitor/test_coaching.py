from dataclasses import replace

import numpy as np
from PyQt6.QtCore import Qt

from app.monitor.abilities import EcgView
from devices.events import Action
from dsp.signals import Trace
from tests.app.drills.made import VF, written
from tests.made import PATIENCE_MS


def test_an_exam_hides_all_feedback_and_the_trainee_view_shows_it_large(qtbot, window):
    for key in "ve":
        qtbot.keyClick(window, key)
    window.controller.drills.start("compressions", "shallow")
    qtbot.waitUntil(lambda: len(window.controller.session.state.snapshot().compressions) >= 2, timeout=PATIENCE_MS)
    gauge = window.face.trainee.depth_gauge
    assert (gauge.content[0].note, window.face.trainee.prompt.content, window.controller.speaker.metronome_per_min) == (
        "hidden",
        "",
        None,
    )
    session = window.controller.session
    session.abilities = replace(session.abilities, hides_feedback=False, ecg=EcgView.CLEANED)
    qtbot.waitUntil(lambda: gauge.content[0].note == "Harder")
    assert gauge.isVisible()
    assert gauge.zoom > 1.6
    qtbot.waitUntil(window.face.trainee.ecg.isVisible)
    assert (window.face.trainee.ecg.isVisible(), window.face.trainee.count.content.note) == (True, "with no pause")


def test_an_exam_shows_a_plain_monitor_and_no_title(qtbot, window):
    window.controller.settings.exam = True
    window.controller.settings.show_artifact = True
    window.controller.drills.start("pea-arrest", "good")
    face = window.face
    qtbot.waitUntil(lambda: face.heart_rate.content.note == "per minute", timeout=PATIENCE_MS)
    assert (face.source.content.name, face.traces.plain.isVisible()) == ("Exam", True)
    assert np.isnan(face.traces.chest.values).all()
    assert not any(lane.isVisible() for lane in (face.traces.clean, face.traces.artifact, face.strip))


def test_a_lay_rescuer_sees_an_aed_and_no_ecg_and_must_attach_it(qtbot, window, tmp_path):
    keys = 'ratio = "30:2"; defibrillator = "aed"; required = ["response", "aed-on", "pads"]'
    window.controller.drills.start(written(tmp_path, keys, f"{VF}seconds = 100"))
    face = window.face

    def after(step, title):
        window.drill_bar.steps[step].click()
        qtbot.waitUntil(lambda: face.banner.content.title == title, timeout=PATIENCE_MS)

    qtbot.waitUntil(lambda: face.banner.content.title == "Check for a response", timeout=PATIENCE_MS)
    assert (face.trainee.aed.isVisible(), face.trainee.ecg.isVisible(), face.traces.isVisible()) == (True, False, False)
    qtbot.keyClick(window, "z")
    qtbot.waitUntil(lambda: "must be switched on" in window.drill_bar.instruction.text())
    after(Action.RESPONSE, "Switch the AED on")
    after(Action.AED_ON, "Attach the pads")
    after(Action.PADS, "Analysing")


def test_the_capnogram_follows_the_breaths_that_a_partner_counts(qtbot, window, tmp_path):
    window.controller.drills.start(written(tmp_path, 'defibrillator = "manual"', 'seconds = 100; rhythm = "pea"'))
    state = window.controller.session.state

    def top_mmhg_after_a_breath():
        qtbot.keyClick(window, Qt.Key.Key_Return)
        until_s = state.moment.time_s + 1.5
        qtbot.waitUntil(lambda: state.moment.time_s > until_s, timeout=PATIENCE_MS)
        return np.nanmax(state.snapshot().traces[Trace.CO2].samples)

    assert top_mmhg_after_a_breath() == 0
    window.controller.drills.do(Action.AIRWAY)
    qtbot.waitUntil(lambda: state.moment.has_airway)
    assert top_mmhg_after_a_breath() > 4
    qtbot.waitUntil(lambda: window.face.breaths.content.target == (6, 15))


def test_a_quiz_is_on_paper_and_explains_a_wrong_answer(qtbot, window, tmp_path):
    phase = 'seconds = 30; rhythm = "af"; ask = true; cpr = false'
    window.controller.drills.start(written(tmp_path, 'hands = "simulated"', phase))
    window.controller.drills.answer("svt")
    qtbot.waitUntil(lambda: "no pattern" in window.drill_bar.explanation.text(), timeout=PATIENCE_MS)
    assert "SVT would show regular" in window.drill_bar.explanation.text()
    assert window.face.traces.clean.scale_shown.is_paper
