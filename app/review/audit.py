"""The table of a batch or an audit, with a row for each case."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from app.resuscitation.episodes import Stage
from app.review.audit_cases import AuditCase
from app.review.entries import Origin
from app.review.findings import MOST_FINDINGS
from app.review.spreadsheets import write_spreadsheet
from app.review.summaries import Summary
from devices.errors import InputError

AUDIT = "audit.csv"
FROM_SUMMARY = (
    "guideline",
    "duration_s",
    "onset_s",
    "arrest_s",
    "onset_to_compression_s",
    "onset_to_shock_s",
    "compressions",
    "machine_compressions",
    "compression_fraction",
    "pauses",
    "pauses_for_breaths",
    "longest_pause_s",
    "mean_depth_mm",
    "depth_in_target",
    "depth_from",
    "mean_rate_per_min",
    "rate_in_target",
    "full_recoil",
    "etco2_mmhg",
    "breaths_per_min",
    "over_ventilated_s",
)
COUNTS = ("compressions", "machine_compressions")  # of which the ECG alone misses most
FINDINGS = tuple(f"finding_{number + 1}" for number in range(MOST_FINDINGS))
PARTICULARS = ("number", "started", "place", "team", "age_years")
OF_A_REAL_CASE = (
    "review",
    "first_rhythm",
    "first_rhythm_source",
    "vf_to_shock_s",
    "onset_to_adrenaline_s",
    "onset_to_airway_s",
    "longest_pause_before_shock_s",
    "longest_pause_after_shock_s",
)
IF_ROSC = ("compression_fraction", "longest_pause_s")
COLUMNS = (
    *("file", "problem", *FROM_SUMMARY, "shocks", "arrests", "rosc", "episodes", *FINDINGS),
    *(
        "counted",
        "note",
        *PARTICULARS,
        "witnessed",
        *OF_A_REAL_CASE,
        "onset_was_seen",
        "proposed_shocks",
        "lasting_rosc",
        "survived",
    ),
    *("open_questions", *(f"{key}_if_rosc" for key in IF_ROSC), "remarks"),
)


class AuditRow(NamedTuple):
    """An input, the folder of its results, and why it has none if it failed."""

    path: Path
    folder: Path
    error: InputError | None


def write_audit(path: Path, rows: Sequence[AuditRow]) -> None:
    """Writes the table of a batch that was analysed into folders. It has no totals, and so no case is `counted`."""
    _write(path, [_cells(_case_in(row)) for row in rows])


def write_cases(path: Path, cases: Sequence[AuditCase]) -> None:
    """Writes an audit's table. A case that failed has a row too, so that it is not lost unnoticed."""
    _write(path, [_cells(one) | {"counted": _yes_or_no(not one.why_not_counted), "note": _note(one)} for one in cases])


def _write(path: Path, cells: Sequence[dict[str, object]]) -> None:
    write_spreadsheet(path, [COLUMNS, *([own.get(column) for column in COLUMNS] for own in cells)])


def _case_in(row: AuditRow) -> AuditCase:
    if row.error:
        return AuditCase(row.path, problem=row.error.cause)
    return AuditCase(row.path, json.loads((row.folder / "summary.json").read_bytes()))


def _note(case: AuditCase) -> str:
    if case.twin:
        return f"it has the same number or start as {case.twin}"
    return "" if case.problem else case.why_not_counted


def _yes_or_no(answer: bool | None) -> str | None:
    if answer is None:
        return None
    return "yes" if answer else "no"


def _cells(case: AuditCase) -> dict[str, object]:
    if case.problem or case.copy_of:  # a copy's figures would count twice in a spreadsheet
        return {"file": str(case.path), "problem": case.problem}
    summary = case.summary
    stages = [mark["stage"] for mark in summary["episodes"]]
    return {
        "file": str(case.path),
        **{key: summary[key] for key in FROM_SUMMARY},
        **(dict.fromkeys(COUNTS) if summary.get("cpr_known", Origin.MEASURED) != Origin.MEASURED else {}),
        "shocks": len(summary["shocks"]) if summary["logs_shocks"] else None,
        "arrests": stages.count(Stage.ARREST),
        "rosc": _yes_or_no(summary["had_rosc"]),
        "episodes": summary.get("episodes_are", "set"),
        **dict(zip(FINDINGS, (finding["text"] for finding in summary["findings"]), strict=False)),
        "remarks": "; ".join(summary["remarks"]),
        **(_real_cells(summary) if "identity" in summary else {}),
    }


def _real_cells(summary: Summary) -> dict[str, object]:
    """The cells that a drill lacks."""
    return {
        **{key: summary["identity"][key] for key in PARTICULARS},
        "witnessed": _yes_or_no(summary["identity"]["witnessed"]),
        **{key: summary[key] for key in OF_A_REAL_CASE},
        "proposed_shocks": sum(shock["source"] == Origin.PROPOSED for shock in summary["shocks"]),
        **{key: _yes_or_no(summary[key]) for key in ("onset_was_seen", "lasting_rosc", "survived")},
        "open_questions": len(summary["open_questions"]),
        **{f"{key}_if_rosc": (summary["if_rosc"] or {}).get(key) for key in IF_ROSC},
    }
