"""The spells of CPR that only the ECG shows. It shows them late and with breaks, and misses weak compressions."""

from collections.abc import Iterator, Sequence

from app.resuscitation.spans import Span
from app.resuscitation.timeline import Stretch
from dsp.rhythm.terms import Advice

TOLD_AFTER_S = 2.0  # by which the detector trails the start and the end of compressions
FIRST_READING_S = 8.0  # by when it has read a recording's first seconds
LONGEST_BREAK_S = 20.0
LEAST_SHOWN_S = 15.0  # a patient who is moved gives less


def spells_of_cpr(shown: Sequence[Span], stretches: Sequence[Stretch]) -> list[Span]:
    """The spells of CPR, from the times at which the detector saw compressions.

    One that showed in the first reading begins at zero, for it was under way already.
    """
    first_read_s = next((one.start_s for one in stretches if one.advice is not Advice.UNDECIDED), FIRST_READING_S)
    spells = []
    for group in _groups(shown):
        if sum(span.length_s for span in group) >= LEAST_SHOWN_S:
            was_under_way = group[0].start_s <= min(first_read_s + TOLD_AFTER_S, FIRST_READING_S)
            start_s = 0.0 if was_under_way else group[0].start_s - TOLD_AFTER_S
            spells.append(Span(start_s, group[-1].stop_s - TOLD_AFTER_S))
    return spells


def shown_in_spells(shown: Sequence[Span], stretches: Sequence[Stretch]) -> list[Span]:
    """The parts of those spells in which compressions showed, so without their breaks."""
    parts = []
    for spell in spells_of_cpr(shown, stretches):
        in_time = (Span(start_s - TOLD_AFTER_S, stop_s - TOLD_AFTER_S) for start_s, stop_s in shown)
        first, *others = (span for span in in_time if spell.start_s <= span.stop_s <= spell.stop_s)
        parts += [Span(spell.start_s, first.stop_s), *others]
    return parts


def _groups(shown: Sequence[Span]) -> Iterator[list[Span]]:
    group: list[Span] = []
    for span in shown:
        if group and span.start_s - group[-1].stop_s > LONGEST_BREAK_S:
            yield group
            group = []
        group.append(span)
    if group:
        yield group
