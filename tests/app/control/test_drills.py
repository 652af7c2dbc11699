import pytest

from devices.errors import InputError
from devices.serial.setup import Setup
from dsp.signals import Channel


def test_without_its_sensor_a_drill_falls_back_to_the_keyboard_and_says_so(controller, tmp_path):
    controller.settings.setups = [Setup(str(tmp_path / "no port"), "distance")]
    controller.drills.start("compressions")
    assert controller.session.pipeline.sensor == (Channel.KEY,)
    assert "the C key stands in" in controller.refresh().display.notes[0].text


def test_a_drill_with_a_mistake_leaves_the_monitor_running(controller):
    with pytest.raises(InputError, match="juggling"):
        controller.drills.start("juggling")
    assert (controller.session.engine.running, controller.refresh().drill) == (True, None)


def test_a_finished_drill_is_concluded_once(controller, view_when):
    controller.drills.start("compressions", "good")
    assert not controller.drills.conclude_if_over()
    controller.drills.finish()
    assert view_when(lambda view: view.display.headline.title == "End of the drill").drill.is_over
    assert [controller.drills.conclude_if_over() for _ in range(2)] == [True, False]
