"""One table for a batch, with a row for each case."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from app.resuscitation.episodes import Stage
from app.review.findings import MOST_FINDINGS
from app.review.spreadsheets import write_spreadsheet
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
FINDINGS = tuple(f"finding_{number + 1}" for number in range(MOST_FINDINGS))
COLUMNS = ("file", "problem", *FROM_SUMMARY, "shocks", "arrests", "rosc", "episodes", *FINDINGS)


class AuditRow(NamedTuple):
    """An input, the folder of its results, and why it has none if it failed."""

    path: Path
    folder: Path
    error: InputError | None


def write_audit(path: Path, rows: Sequence[AuditRow]) -> None:
    """Writes the table. A case that failed has a row too, so that an audit does not lose it unnoticed."""
    cells = [_cells(row) for row in rows]
    write_spreadsheet(path, [COLUMNS, *([own.get(column) for column in COLUMNS] for own in cells)])


def _yes_or_no(answer: bool | None) -> str | None:
    if answer is None:
        return None
    return "yes" if answer else "no"


def _cells(row: AuditRow) -> dict[str, object]:
    if row.error:
        return {"file": str(row.path), "problem": row.error.cause}
    summary = json.loads((row.folder / "summary.json").read_bytes())
    stages = [mark["stage"] for mark in summary["episodes"]]
    return {
        "file": str(row.path),
        **{key: summary[key] for key in FROM_SUMMARY},
        "shocks": len(summary["shocks"]) if summary["logs_shocks"] else None,
        "arrests": stages.count(Stage.ARREST),
        "rosc": _yes_or_no(summary["had_rosc"]),
        "episodes": summary.get("episodes_are", "set"),
        **dict(zip(FINDINGS, (finding["text"] for finding in summary["findings"]), strict=False)),
    }
