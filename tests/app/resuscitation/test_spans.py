from hypothesis import given, settings
from hypothesis import strategies as st

from app.resuscitation.spans import Periods, Span


def seconds_in(spans):
    return [second for span in spans for second in range(span.start_s, span.stop_s)]


@settings(max_examples=100)
@given(st.lists(st.tuples(st.integers(0, 3), st.booleans())), st.integers(0, 10), st.integers(0, 20))
def test_periods_agree_with_a_flag_kept_for_each_second(switches, start_s, length_s):
    periods, flags, time_s = Periods(), [False] * 40, 0
    for after_s, holds in switches:
        time_s += after_s
        periods.switch(time_s, holds)
        flags[time_s:] = [holds] * 40
    span, seconds = Span(start_s, start_s + length_s), range(start_s, start_s + length_s)
    assert seconds_in(periods.inside(span)) == [second for second in seconds if flags[second]]
    assert seconds_in(periods.outside(span)) == [second for second in seconds if not flags[second]]
    assert periods.holds_at(start_s) == flags[start_s]
