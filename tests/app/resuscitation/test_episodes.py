import pytest

from app.resuscitation.episodes import Mark, Stage, limited

MARKS = [Mark(10, Stage.ARREST, "a"), Mark(50, Stage.ROSC, "b"), Mark(80, Stage.ARREST, "c"), Mark(120, Stage.END, "d")]


@pytest.mark.parametrize(
    ("onset_s", "end_s", "expected"),
    [
        (5, None, [Mark(5, Stage.ARREST), *MARKS[1:]]),
        (60, None, [Mark(60, Stage.ARREST), MARKS[3]]),
        (None, 150, [*MARKS[:3], Mark(150, Stage.END)]),
        (20, 40, [Mark(20, Stage.ARREST), Mark(40, Stage.END)]),
    ],
)
def test_an_onset_and_an_end_take_the_place_of_the_proposed_ones(onset_s, end_s, expected):
    assert limited(MARKS, onset_s, end_s) == expected
