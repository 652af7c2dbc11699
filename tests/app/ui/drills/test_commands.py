from app.ui.drills.commands import start_drill
from dsp.signals import Channel
from tests.app.ui.looking import title_of
from tests.made import PATIENCE_MS


def test_the_window_goes_on_while_a_drills_sensor_opens(qtbot, window, board, slow_ports):
    controller = window.controller
    controller.settings.setups = [board.setup]
    start_drill(window, controller, "compressions")
    qtbot.waitUntil(lambda: title_of(window) == "Opening the sensor")
    start_drill(window, controller, "infant")  # which must not find the port busy with the first
    slow_ports.may_open.set()
    qtbot.waitUntil(lambda: controller.drills.running, timeout=PATIENCE_MS)
    assert (controller.drills.scenario.drill.name, controller.session.pipeline.sensor) == ("infant", (Channel.DEPTH,))
