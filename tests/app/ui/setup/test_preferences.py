from app.ui.setup.preferences import SoundDialog, TargetsDialog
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
