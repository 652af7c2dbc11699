"""The times at which a sensor plainly moved, and yet gave no CPR. They are not measured, and so are no pauses."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from app.resuscitation.sets import CompressionSet
from app.resuscitation.spans import Periods, Span
from dsp.compressions.events import PAUSE_S, SLOW_S

LONG_MOVEMENT_S = 4.0  # anything briefer may be a patient being handled, in a true pause


def unmeasured_spans(sets: Sequence[CompressionSet], moving: Periods, now_s: float) -> list[Span]:
    """The parts of the waits before, between and after these sets in which the sensor went on moving."""
    found: list[Span] = []
    for before, after in pairwise([None, *sets, None]):
        wait = Span(before.span.stop_s if before else 0.0, after.span.start_s if after else now_s)
        moved = list(moving.inside(wait))
        if before and after and (moved == [wait] or _hides_slow_strokes(wait, moved, _interval_s(before))):
            found.append(wait)
        else:
            rest_s = 0.0 if sets else PAUSE_S  # where no CPR at all was found, it may have been slow
            found += (spell for spell in _spells(moved, rest_s) if spell.length_s >= LONG_MOVEMENT_S)
    return found


def _interval_s(one: CompressionSet) -> float:
    return one.span.length_s / max(1, one.compressions - 1)


def _hides_slow_strokes(wait: Span, moved: Sequence[Span], interval_s: float) -> bool:
    """Whether the sensor moved within a wait after a slow set, and never rested for as long as its interval."""
    inner = [span for span in moved if wait.start_s < span.start_s and span.stop_s < wait.stop_s]
    ends = (Span(wait.start_s, wait.start_s), Span(wait.stop_s, wait.stop_s))
    return interval_s > SLOW_S and bool(inner) and list(_spells([ends[0], *moved, ends[1]], interval_s)) == [wait]


def _spells(moved: Sequence[Span], rest_s: float) -> Iterator[Span]:
    """These spans, joined across rests of up to `rest_s`."""
    spell: Span | None = None
    for span in moved:
        if spell and span.start_s - spell.stop_s > rest_s:
            yield spell
            spell = None
        spell = Span(spell.start_s if spell else span.start_s, span.stop_s)
    if spell:
        yield spell
