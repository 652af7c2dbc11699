"""Each trainee's results over time, and a CSV for a class. The sessions themselves are the record."""

from collections.abc import Sequence
from pathlib import Path

from app.review.case import Case
from app.review.debrief import Debrief, debrief
from app.review.spreadsheets import write_spreadsheet
from devices.errors import InputError
from devices.progress import Progress, ignore_progress
from devices.sessions.library import Entry, past_sessions, store_fact

FIGURES = (
    "score",
    "compressions",
    "mean_depth_mm",
    "mean_rate_per_min",
    "depth_in_target",
    "rate_in_target",
    "full_recoil",
    "compression_fraction",
    "longest_pause_s",
)


def conclude(path: Path, progress: Progress = ignore_progress) -> Debrief:
    """Debriefs a drill's session, and keeps the result in it."""
    found = debrief(Case(path), progress)
    store_fact(path, "result", found.summary())
    return found


def results(progress: Progress = ignore_progress) -> list[Entry]:
    """The drills that people did, the oldest first. One that was cut off before its debrief is concluded now."""
    drills = [
        entry for entry in reversed(past_sessions()) if "drill" in entry.facts and not entry.facts.get("stand_in")
    ]
    for number, entry in enumerate(drills):
        progress(number / len(drills))
        if "result" not in entry.facts and entry.duration_s:
            try:
                entry.facts["result"] = conclude(entry.path).summary()
            except InputError:
                continue  # the library says what is wrong with it
    return [entry for entry in drills if "result" in entry.facts]


def outcome_of(entry: Entry) -> str:
    """The outcome stored in a session. It is empty for one that is no drill, or has not been debriefed."""
    result = entry.facts.get("result")
    return result.get("outcome", "scored before there was a pass") if isinstance(result, dict) else ""


def remarks_on(entry: Entry) -> str:
    result = entry.facts.get("result") or {}
    without_depth = result.get("compressions") and result.get("mean_depth_mm") is None and not entry.facts.get("quiz")
    remarks = {
        "exam": entry.facts.get("exam"),
        "ended early": result.get("ended_early"),
        "rate only": entry.facts.get("rate_only") or (without_depth and not result.get("machine_compressions")),
    }
    return ", ".join(remark for remark, applies in remarks.items() if applies)


def write_class_csv(path: Path, entries: Sequence[Entry]) -> None:
    header = (
        "trainee",
        "started",
        "drill",
        *FIGURES,
        "improve_first",
        "remarks",
        "outcome",
        "critical_errors",
        "length_s",
    )
    write_spreadsheet(path, [header, *map(_row, entries)])


def _row(entry: Entry) -> tuple[object, ...]:
    result = entry.facts["result"]
    own = ("score",) if entry.facts.get("quiz") else FIGURES  # a quiz's compressions are simulated
    figures = (result.get(name) if name in own else None for name in FIGURES)
    first_advice = result["advice"][0] if result["advice"] else ""
    return (
        entry.facts.get("trainee", ""),
        entry.started,
        entry.facts["drill"],
        *figures,
        first_advice,
        remarks_on(entry),
        outcome_of(entry),
        " ".join(result.get("critical_errors", ())),
        round(entry.duration_s),
    )
