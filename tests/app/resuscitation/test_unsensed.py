import pytest

from app.resuscitation.course import Course
from app.resuscitation.proposal import UNDER_WAY
from dsp.compressions.events import Compression
from dsp.rhythm.terms import Advice, Assessment, Rhythm, Verdict
from tests.app.made import ADULT


def marks_of(duration_s, *shown_s, rhythm=Rhythm.UNKNOWN, counted=10):
    """With no sensor, and compressions that the detector sees in these spans. Only a few are counted, 30 s late."""
    course = Course(ADULT, has_sensor=False)
    advice = Advice.SHOCK if rhythm is Rhythm.VF else Advice.NO_SHOCK
    course.add_assessment(Assessment(0.5, Verdict()))
    for time_s in range(6, duration_s):
        is_shown = any(start_s <= time_s < stop_s for start_s, stop_s in shown_s)
        course.add_assessment(Assessment(time_s, Verdict(rhythm, advice, 0.9, unsensed_cpr=is_shown)))
    for number in range(counted):
        at = 250 * (shown_s[0][0] + 30) + 125 * number
        course.add_compression(Compression(at, at))
    course.advance(duration_s)
    return course.look_back().marks


@pytest.mark.parametrize(
    ("shown_s", "expected"),
    [
        ([(42, 100), (112, 202)], [(40, "arrest"), (200, "end")]),
        ([(42, 292)], [(40, "arrest")]),  # the recording may stop in a pause
    ],
)
def test_the_ecg_gives_the_start_and_the_end_of_cpr(shown_s, expected):
    assert [mark[:2] for mark in marks_of(300, *shown_s)] == expected


def test_with_no_other_sign_it_may_be_noise():
    assert marks_of(300, (42, 100), counted=0) == []


def test_cpr_in_the_first_reading_has_no_known_start():
    assert marks_of(100, (6, 100)) == [(0, "arrest", UNDER_WAY)]


def test_an_ecg_that_hardly_showed_the_cpr_cannot_show_its_end():
    assert [mark.stage for mark in marks_of(600, (200, 230), rhythm=Rhythm.VF)] == ["arrest"]
    assert [mark.stage for mark in marks_of(600, (20, 230), rhythm=Rhythm.VF)] == ["arrest", "end"]
