import numpy as np
import pytest

from app.monitor.alarm import Alarm
from app.monitor.headline import advice_headline
from app.monitor.timeline import Timeline
from dsp.rhythm.terms import Advice, Assessment, Rhythm, Verdict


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


@pytest.mark.parametrize(
    ("verdict", "compressing", "words"),
    [
        (Verdict(), True, "Analysing rhythm"),
        (Verdict(confidence=0.5), True, "Pause briefly to confirm"),
        (Verdict(confidence=0.5), False, "Rhythm unclear"),
        (Verdict(Rhythm.EMD, Advice.NO_SHOCK, 0.9), True, "EMD/PEA suspected: check pulse"),
        (Verdict(Rhythm.VF, Advice.NO_SHOCK, 0.9), False, "Fine VF: continue CPR"),
        (Verdict(Rhythm.VT, Advice.SHOCK, 0.9), False, "Ventricular tachycardia  ·  confidence 90%"),
    ],
)
def test_the_banner_puts_each_verdict_in_words(verdict, compressing, words):
    _, title, detail = advice_headline(Assessment(1, verdict, None, compressing))
    assert words in f"{title} {detail}"


def test_the_timeline_merges_like_assessments_and_forgets_old_ones():
    timeline = Timeline(keep_s=10)
    for second, rhythm in enumerate([Rhythm.ASYSTOLE] * 3 + [Rhythm.EMD] * 9 + [Rhythm.VF] * 4):
        timeline.add(Assessment(second, Verdict(rhythm)))
    assert [stretch[:3] for stretch in timeline.stretches] == [(3, 12, Rhythm.EMD), (12, 15, Rhythm.VF)]
