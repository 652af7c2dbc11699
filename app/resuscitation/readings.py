"""What the rhythm's readings add up to: spells of VF, of asystole, and of beats."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from app.resuscitation.spans import Span
from app.resuscitation.timeline import Stretch
from dsp.rhythm.terms import Advice, Rhythm

ENDED_AFTER_S = 5.0  # of another rhythm; the usual test of whether a shock has ended VF
LOST_AFTER_S = 60.0  # with no reading at all
READ_WITHIN_S = 5.0  # the monitor takes about this long to name a new rhythm


def is_shockable(stretch: Stretch) -> bool:
    """Whether a stretch has shock advice or is VF. Sessions of the first releases hold fine VF with no advice."""
    return stretch.advice is Advice.SHOCK or stretch.rhythm is Rhythm.VF


def is_beating(stretch: Stretch) -> bool:
    """Whether a stretch has beats that could give a pulse, with no CPR in the last few seconds."""
    return stretch.rhythm is Rhythm.ORGANISED or (stretch.rhythm is Rhythm.VT and stretch.advice is Advice.NO_SHOCK)


def shockable_spells(stretches: Iterable[Stretch]) -> list[Span]:
    """Each spell of VF or rapid VT. It goes on through a doubtful reading, and through a shock that fails."""
    spells: list[Span] = []
    other_s = ENDED_AFTER_S  # how long other rhythms have been read since the last shockable one
    named_until_s = -LOST_AFTER_S
    for stretch in stretches:
        if not is_shockable(stretch):
            if stretch.advice is Advice.NO_SHOCK:
                other_s += stretch.span.length_s
            if stretch.rhythm is not Rhythm.UNKNOWN:
                named_until_s = stretch.stop_s
            continue
        if other_s < ENDED_AFTER_S and stretch.start_s - spells[-1].stop_s <= LOST_AFTER_S:
            spells[-1] = Span(spells[-1].start_s, stretch.stop_s)
        else:  # it began when the rhythm before it went, if that was just now
            just_now = stretch.start_s - named_until_s <= READ_WITHIN_S
            spells.append(Span(named_until_s if just_now else stretch.start_s, stretch.stop_s))
        other_s = 0.0
    return spells


def spells_of(rhythm: Rhythm, stretches: Sequence[Stretch]) -> list[Span]:
    runs = (list(run) for is_it, run in groupby(stretches, lambda stretch: stretch.rhythm is rhythm) if is_it)
    return [Span(run[0].start_s, run[-1].stop_s) for run in runs]
