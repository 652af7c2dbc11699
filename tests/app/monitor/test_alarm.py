import numpy as np

from app.monitor.alarm import Alarm


def sounded(alarm, start_s, stop_s, advised=True):
    return [now_s for now_s in np.arange(start_s, stop_s, 0.5) if alarm.is_due(now_s, advised)]


def test_the_alarm_repeats_while_a_shock_is_advised():
    alarm = Alarm()
    assert (sounded(alarm, 0, 10, advised=False), sounded(alarm, 10, 20)) == ([], [10, 14, 18])


def test_silence_lasts_two_minutes():
    alarm = Alarm()
    sounded(alarm, 0, 5)
    alarm.silence(5)
    assert sounded(alarm, 5, 127) == [125.5]


def test_a_new_shockable_rhythm_breaks_the_silence():
    alarm = Alarm()
    sounded(alarm, 0, 5)
    alarm.silence(5)
    sounded(alarm, 5, 30, advised=False)
    assert sounded(alarm, 30, 31) == [30]
