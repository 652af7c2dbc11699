"""A case as a sequence of episodes, and the marks that divide them."""

import math
from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from app.resuscitation.spans import Span


class Stage(StrEnum):
    """What an episode is. The values are stored, so they must never change."""

    BEFORE = "before"
    ARREST = "arrest"
    ROSC = "rosc"  # the return of spontaneous circulation
    END = "end"


class Mark(NamedTuple):
    """Where an episode begins. One that cprscope proposed says why; a reviewer's has no reason."""

    time_s: float
    stage: Stage
    why: str = ""


class Episode(NamedTuple):
    """A stretch of a case in one stage. The last one of a case never stops."""

    span: Span
    stage: Stage
    why: str = ""


def episodes_of(marks: Iterable[Mark]) -> list[Episode]:
    """The episodes into which these marks divide a case.

    The first is before the arrest, and may be empty. A mark that changes nothing is passed over.
    """
    episodes = [Episode(Span(-math.inf, math.inf), Stage.BEFORE)]
    for time_s, stage, why in sorted(marks, key=lambda mark: mark.time_s):
        if stage is not episodes[-1].stage:
            episodes[-1] = episodes[-1]._replace(span=Span(episodes[-1].span.start_s, time_s))
            episodes.append(Episode(Span(time_s, math.inf), stage, why))
    return episodes


def limited(marks: Iterable[Mark], onset_s: float | None, end_s: float | None) -> list[Mark]:
    """The marks with the arrest's onset and the case's end put at these times, and any outside them dropped."""
    kept = sorted(marks, key=lambda mark: mark.time_s)
    if onset_s is not None:
        kept = [Mark(onset_s, Stage.ARREST), *(mark for mark in kept if mark.time_s > onset_s)]
    if end_s is not None:
        kept = [mark for mark in kept if mark.time_s < end_s]
        if kept and kept[-1].stage is Stage.END:
            kept.pop()
        kept.append(Mark(end_s, Stage.END))
    return [Mark(episode.span.start_s, episode.stage, episode.why) for episode in episodes_of(kept)[1:]]
