from dataclasses import replace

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
    session.abilities = replace(session.abilities, hides_feedback=False)
    qtbot.waitUntil(lambda: gauge.content[0].note == "Harder")
    assert gauge.isVisible()
    assert gauge.zoom > 1.6
    assert (window.face.trainee.ecg.isVisible(), window.face.trainee.count.content.note) == (True, "with no pause")
