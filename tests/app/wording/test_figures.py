import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.wording.figures import clock_text, duration_text, seconds_from


@given(st.integers(0, 72 * 3600))
def test_a_time_on_the_clock_is_read_back(time_s):
    assert seconds_from(clock_text(time_s)) == seconds_from(f" {time_s} ") == time_s


def test_minutes_may_pass_sixty_and_a_comma_is_a_decimal_mark():
    assert (seconds_from("115:48"), seconds_from("1:02,5")) == (6948, 62.5)


@pytest.mark.parametrize("text", ["", "-5", "1:75", "1:5", "1:75:00", "nan", "1e3", "12:", "1:2:3:4"])
def test_anything_else_is_refused(text):
    with pytest.raises(ValueError, match="is not a time"):
        seconds_from(text)


def test_a_duration_is_in_words():
    assert [duration_text(one) for one in (13.3, 59.7, 421)] == ["13 s", "1 min", "7 min 1 s"]
