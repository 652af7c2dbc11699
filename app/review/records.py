"""The parts of a debrief as `summary.json` holds them."""

import math
import re
from typing import Any

from app.resuscitation.episodes import Mark
from app.resuscitation.shocks import ShockReview
from app.review.entries import LogEntry, Origin
from app.review.heartbeats import rounded
from devices.events import Event


def energy_j(shock: Event) -> float:
    """The energy that was selected, which a defibrillator's log gives first; NaN if it gives none."""
    match = re.match(r"(\d+(?:[.,]\d+)?) ?J\b", shock.text)
    return float(match[1].replace(",", ".")) if match else math.nan


def mark_record(mark: Mark) -> dict[str, Any]:
    return {"time_s": round(mark.time_s, 3), "stage": mark.stage, "proposed_because": mark.why or None}


def shock_record(review: ShockReview, joules: float, source: Origin = Origin.LOGGED) -> dict[str, Any]:
    figures = {
        "time_s": review.event.time_s,
        "energy_j": joules,
        "since_vf_began_s": review.since_onset_s,
        "pause_before_s": review.pause_before_s,
        "pause_after_s": review.pause_after_s,
        "vf_came_back_s": review.came_back_s,
    }
    return rounded(figures) | {"rhythm_before": review.before, "vf": review.effect, "source": source}


def entry_record(entry: LogEntry) -> dict[str, Any]:
    times = rounded({"time_s": entry.time_s, "stop_s": math.nan if entry.stop_s is None else entry.stop_s})
    return times | {"kind": entry.kind, "detail": entry.detail, "source": entry.source, "by": entry.by or None}
