from types import SimpleNamespace

from app.ui.setup.preferences import SoundDialog, TargetsDialog
from devices.audio.output import Report
from devices.audio.sound_queue import Bus


def test_custom_targets_and_volumes_take_effect(qtbot, window):
    qtbot.keyClick(window, "u")
    dialog = window.findChild(TargetsDialog)
    for box, value in zip(dialog.boxes, (30, 40, 80, 90), strict=True):
        box.setValue(value)
    dialog.accept()
    qtbot.waitUntil(lambda: window.face.depth_gauge.content[1] == (30, 40))
    SoundDialog(window, window.controller.settings, window.controller.speaker).sliders["voice_volume"].setValue(50)
    qtbot.waitUntil(lambda: window.controller.speaker.volumes[Bus.VOICE] == 0.25)


def test_a_speaker_that_is_plugged_in_joins_the_open_list_and_can_be_chosen(qtbot, window):
    speaker = SimpleNamespace(report=Report(outputs=("Laptop",)), is_choosing=False)
    dialog = SoundDialog(window, window.controller.settings, speaker)
    dialog.open()
    assert speaker.is_choosing
    speaker.report = Report(outputs=("Projector", "Laptop"))
    qtbot.waitUntil(lambda: dialog.output.count() == 3)
    dialog.output.setCurrentText("Projector")
    dialog.reject()
    assert (window.controller.settings.output, speaker.is_choosing) == ("Projector", False)
