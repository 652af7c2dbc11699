from datetime import datetime

import pytest

from app.review.case_clock import CaseClock

CLOCK = CaseClock(1800, datetime(2024, 3, 1, 23, 50, 20))


@pytest.mark.parametrize(
    ("text", "by_wall", "time_s"),
    [("95", False, 95), ("23:55", False, 1435), ("23:55", True, 280), ("23:55:00", False, 280), ("0:05", True, 880)],
)
def test_a_time_is_read_as_the_axis_shows_it_if_that_lies_in_the_case(text, by_wall, time_s):
    assert CLOCK._replace(by_wall=by_wall).read(text) == time_s


def test_the_clock_passes_midnight():
    assert CLOCK.both(600.04, 1) == "10:00.0 (00:00:20.0 by the clock)"
