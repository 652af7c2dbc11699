"""A debrief's pauses, cycles, shocks and breaths, as tables."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from app.review.debrief import Debrief
from app.review.entries import EntryKind
from app.review.heartbeats import rounded

SPAN = {"time_s": float, "stop_s": float, "length_s": float}
PAUSES = SPAN | {"reason": str, "reason_source": str}
SHOCKS = {"time_s": float, "energy_j": float, "source": str, "rhythm_before": str, "vf": str} | dict.fromkeys(
    ("since_vf_began_s", "pause_before_s", "pause_after_s", "vf_came_back_s"), float
)
BREATHS = {"time_s": float, "volume_ml": float, "etco2_mmhg": float, "source": str}


def course_tables(debrief: Debrief, summary: Mapping[str, Any], inflations: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """By their names in `Analysis`. Where the summary does not know of pauses, there are none, and no cycles."""
    figures = dict.fromkeys(debrief.performance.figures, float)
    cycles = debrief.performance.cycles if debrief.knows_cpr else []
    return {
        "pauses": _table(_pauses(debrief) if debrief.knows_cpr else [], PAUSES),
        "cycles": _table([_span(*span) | rounded(own) for span, own in cycles], SPAN | figures),
        "shocks": _table(summary["shocks"], SHOCKS),
        "breaths": _table(_breaths(debrief, inflations), BREATHS),
    }


def _table(rows: Sequence[Mapping[str, Any]], types: Mapping[str, type]) -> pd.DataFrame:
    """The types are stated, so that an empty table has them too."""
    return pd.DataFrame(
        {
            column: pd.Series([row.get(column) if kind is float else str(row[column]) for row in rows], dtype=kind)
            for column, kind in types.items()
        }
    )


def _span(start_s: float, stop_s: float) -> dict[str, Any]:
    return rounded({"time_s": start_s, "stop_s": stop_s, "length_s": stop_s - start_s})


def _pauses(debrief: Debrief) -> list[dict[str, Any]]:
    rows = []
    for span in debrief.performance.pauses:
        given = (one for one in debrief.entries if one.kind is EntryKind.PAUSE and one.span.holds(sum(span) / 2))
        reason, source = next(((one.detail, one.source) for one in given if one.detail), ("", ""))
        rows.append(_span(*span) | {"reason": reason, "reason_source": source})
    return rows


def _breaths(debrief: Debrief, inflations: pd.DataFrame) -> list[dict[str, Any]]:
    """Those of a flow channel, as in `breaths.csv`, or else those that the summary counts."""
    known = {"source": debrief.breaths_known}
    if len(inflations):
        return [{str(column): value for column, value in row.items()} | known for row in inflations.to_dict("records")]
    counted = debrief.breath_proposal.sure if debrief.breath_proposal.figures else debrief.course.breaths
    return [
        rounded({name: getattr(one, name, math.nan) for name in BREATHS if name != "source"}) | known for one in counted
    ]
