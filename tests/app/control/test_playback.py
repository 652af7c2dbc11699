import pytest

from app.review.case import Case
from tests.made import GOOD, chest, write_record


@pytest.fixture
def playback(controller, tmp_path):
    depth_mm = chest((5, GOOD), (10, None), (45, GOOD))
    controller.playback.open(Case(write_record(tmp_path / "case", DEPTH=(depth_mm, "mm"))))
    controller.playback.pause()
    return controller.playback


def test_seeking_stays_inside_the_recording_and_play_at_the_end_begins_again(controller, playback, view_when):
    playback.seek(1000)
    view_when(lambda view: view.playback.time_s == pytest.approx(59.9, abs=0.01))
    playback.toggle()
    assert not view_when(lambda view: view.display.headline.title == "End of recording").playback.is_playing
    playback.toggle()
    assert (controller.session.replay.at_s, playback.state.is_playing) == (0, True)


def test_after_a_jump_the_fraction_says_what_it_covers(playback, view_when):
    playback.seek(50)
    fraction = view_when(lambda view: view.traces.snapshot.time_s > 15).display.readout.fraction
    assert (fraction.text, fraction.note) == ("100%", "since 00:34")
