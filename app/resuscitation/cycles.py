"""Cycles of CPR, each from one rhythm check or shock to the next."""

from collections.abc import Sequence

from app.resuscitation.pauses import AT_A_SHOCK_S, Pause, PauseKind
from app.resuscitation.sets import CompressionSet
from app.resuscitation.spans import Span

SHORTEST_S = 30.0  # of compressions; less is a scrap, whose figures would mean nothing


def cycles_of(
    arrests: Sequence[Span], sets: Sequence[CompressionSet], pauses: Sequence[Pause], shocks_s: Sequence[float]
) -> list[Span]:
    """Divides the arrests into cycles of CPR.

    Each takes in the pause that ends it. A shock under a running machine ends one too.
    """
    breaks = [pause.span for pause in pauses if pause.kind in (PauseKind.SHOCK, PauseKind.CHECK)]
    in_sets_s = [
        time_s
        for time_s in shocks_s
        if not any(span.start_s - AT_A_SHOCK_S <= time_s <= span.stop_s for span in breaks)
    ]
    ends_s = sorted([*(span.stop_s for span in breaks), *in_sets_s])
    cycles = []
    for arrest in arrests:
        own = [one.span for one in sets if arrest.shared_s(one.span)]
        if not own:
            continue
        start_s = max(arrest.start_s, own[0].start_s)
        last_s = min(arrest.stop_s, own[-1].stop_s)
        stop_s = max([last_s, *(pause.span.stop_s for pause in pauses if arrest.holds(pause.span.stop_s))])
        for end_s in [*(time_s for time_s in ends_s if start_s < time_s < last_s), stop_s]:
            cycles.append(Span(start_s, end_s))
            start_s = end_s
    return cycles


def is_scrap(cycle: Span, sets: Sequence[CompressionSet]) -> bool:
    return sum(cycle.shared_s(one.span) for one in sets) < SHORTEST_S
