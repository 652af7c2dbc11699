import pytest

from app.control.remote import truth_of
from app.monitor.phone_view import live_view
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


def test_when_the_instructor_changes_the_pulse_every_screen_says_so_at_once(controller, view_when):
    controller.drills.start("vf-arrest", "good")
    scenario = controller.drills.scenario
    for has_pulse, story, truth in (
        (False, "The patient collapses, and has no pulse.", "Sinus rhythm, no pulse"),
        (True, "The patient complains of chest pain.", "Sinus rhythm, with a pulse"),
    ):
        scenario.set_pulse(has_pulse)
        view_when(lambda view, story=story: view.drill.instruction == story)
        snapshot = controller.session.state.glance()
        assert snapshot.moment.cpr_wanted is not has_pulse
        assert (live_view(controller.session, snapshot, "")["instruction"], truth_of(scenario)) == (story, truth)
