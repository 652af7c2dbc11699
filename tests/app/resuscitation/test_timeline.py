from app.resuscitation.timeline import Timeline
from dsp.rhythm.terms import Assessment, Rhythm, Verdict


def test_the_timeline_merges_like_assessments_and_forgets_old_ones():
    timeline = Timeline(keep_s=10)
    for second, rhythm in enumerate([Rhythm.ASYSTOLE] * 3 + [Rhythm.EMD] * 9 + [Rhythm.VF] * 4):
        timeline.add(Assessment(second, Verdict(rhythm)))
    assert [stretch[:3] for stretch in timeline.stretches] == [(3, 12, Rhythm.EMD), (12, 15, Rhythm.VF)]
