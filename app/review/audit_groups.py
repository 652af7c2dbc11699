"""Divides an audit's cases by review, period, place and team, and writes the totals of each group."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from app.review.audit_cases import REVIEWS, AuditCase
from app.review.audit_measures import MEASURES, AuditMeasure, MeasureTotal
from app.review.spreadsheets import write_spreadsheet

NOT_KNOWN = "not known"
MOST_PERIODS = 12  # with more months it goes by quarters, and with more of those by years
COLUMNS = (
    "by",
    "group",
    "cases",
    "measure",
    "title",
    "known",
    "not_known",
    "met",
    "share",
    "median",
    "lower_quartile",
    "upper_quartile",
)

Groups = dict[str, list[AuditCase]]


def total_of(measure: AuditMeasure, cases: Sequence[AuditCase]) -> MeasureTotal:
    return measure.total([case.summary for case in cases])


def by_review(cases: Sequence[AuditCase]) -> Groups:
    return {review: [case for case in cases if case.review == review] for review in REVIEWS}


def by_particular(cases: Sequence[AuditCase], name: str) -> Groups:
    """By "place" or "team". Names that differ only in their letters' case are one."""
    spellings: dict[str, str] = {}
    groups: Groups = {}
    for case in sorted(cases, key=lambda one: (not one.particular(name), one.particular(name).casefold())):
        text = case.particular(name) or NOT_KNOWN
        groups.setdefault(spellings.setdefault(text.casefold(), text), []).append(case)
    return groups


def by_period(cases: Sequence[AuditCase]) -> Groups:
    """The cases with a date, in every month, quarter or year from the first to the last, even one with none."""
    dated = [(12 * started.year + started.month - 1, case) for case in cases if (started := case.started)]
    if not dated:
        return {}
    first, last = min(month for month, _ in dated), max(month for month, _ in dated)
    step = next((months for months in (1, 3) if last // months - first // months < MOST_PERIODS), 12)
    groups: Groups = {_period(month, step): [] for month in range(first, last + 1)}
    for month, case in dated:
        groups[_period(month, step)].append(case)
    return groups


def _period(months: int, step: int) -> str:
    year, month = divmod(months, 12)
    return {1: f"{year}-{month + 1:02}", 3: f"{year} Q{month // 3 + 1}", 12: str(year)}[step]


def write_totals(path: Path, cases: Sequence[AuditCase]) -> None:
    """Writes a row for each measure in each group."""
    write_spreadsheet(path, [COLUMNS, *_rows(cases)])


def _rows(cases: Sequence[AuditCase]) -> Iterator[Sequence[object]]:
    undated = [case for case in cases if not case.started]
    divisions = {
        "all": {"all": list(cases)},
        "review": by_review(cases),
        "period": by_period(cases) | ({NOT_KNOWN: undated} if undated else {}),
        "place": by_particular(cases, "place"),
        "team": by_particular(cases, "team"),
    }
    for by, groups in divisions.items():
        for name, own in groups.items():
            yield from ((by, name, len(own), *_cells(one, total_of(one, own))) for one in MEASURES.values())


def _cells(measure: AuditMeasure, total: MeasureTotal) -> Sequence[object]:
    lower, median, upper = total.quartiles
    figures = (math.nan, math.nan, median, lower, upper) if measure.unit else (total.met, total.share, *[math.nan] * 3)
    shown = (round(one, 3) if total.values and math.isfinite(one) else None for one in figures)
    return (measure.key, measure.title, len(total.values), total.not_known, *shown)
