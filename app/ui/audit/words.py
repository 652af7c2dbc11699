"""What an audit says of its cases and its totals, the same in the window, on paper and in a terminal."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from app.review.audit_cases import Audit, AuditCase, Selection
from app.review.audit_groups import by_review
from app.review.audit_measures import MEASURES, AuditMeasure, MeasureTotal
from app.wording.entries import DETAILS
from app.wording.figures import clock_text, isolated
from devices.hints import without_hint

NOTHING = "–"
REVIEW_WORDS = {"signed": "Signed", "corrected": "Corrected", "none": "Untouched"}
CASE_HEADINGS = (
    "Case",
    "Date",
    "Place",
    "Team",
    "Review",
    "First rhythm",
    "Fraction",
    "Longest pause",
    "ROSC",
    "Survived",
)
LEFT_OUT = {
    "that cannot be read": "Unreadable",
    "found twice": "A copy",
    "from drills": "A drill",
    "with no arrest found": "No arrest",
}
ADULT_YEARS = 18
CASE_MEASURES = ("compression_fraction", "longest_pause_s", "rosc", "survived")


def value_text(measure: AuditMeasure, value: float | None) -> str:
    if value is None:
        return NOTHING
    if not measure.unit:
        return "yes" if value else "no"
    return f"{value:.0%}" if measure.unit == "share" else f"{value:.0f} s"


def total_text(measure: AuditMeasure, total: MeasureTotal, is_brief: bool = False) -> str:
    """Such as "75% (3 of 4)", or a median with its quartiles: "12 s (8–20), n = 4"."""
    if not total.values:
        return NOTHING
    if not measure.unit:
        return (
            f"{total.met} of {len(total.values)}"
            if is_brief
            else f"{total.share:.0%} ({total.met} of {len(total.values)})"
        )
    lower, median, upper = (value_text(measure, one) for one in total.quartiles)
    spread = "" if is_brief or len(total.values) < 4 else f" ({lower.rstrip('% s')}–{upper.rstrip('% s')})"
    return f"{median}{spread}, n = {len(total.values)}"


def selection_text(selection: Selection) -> str:
    parts = (
        selection.since and f"from {selection.since}",
        selection.until and f"until {selection.until}",
        selection.place and f"place: {isolated(selection.place)}",
        selection.team and f"team: {isolated(selection.team)}",
    )
    return "  ·  ".join(str(one) for one in parts if one) or "All dates, places and teams"


def overview(audit: Audit) -> Iterator[str]:
    """How many cases count; and then what a reader must know of those, and of the others."""
    counted = audit.counted
    reviews = (f"{len(own)} {REVIEW_WORDS[review].lower()}" for review, own in by_review(counted).items())
    yield f"Cases counted: {len(counted)} ({', '.join(reviews)})."
    others = [case for case in audit.listed if case.why_not_counted]
    left_out = Counter(map(_why_left_out, others))
    left_out["with no date, place or team to choose by"] = len(audit.unplaced)
    if left_out.total():
        yield f"Not counted: {'; '.join(f'{count} {why}' for why, count in left_out.items() if count)}."
    if count := sum(bool(case.summary["open_questions"]) for case in counted):
        yield f"With an open question: {count}. A figure that depends on the answer counts as not known."
    if count := sum(bool(case.twin) for case in counted):
        yield f"With the number or the start of another case: {count}. Check that no arrest is counted twice."


def _why_left_out(case: AuditCase) -> str:
    if case.problem:
        return "that cannot be read"
    if case.copy_of:
        return "found twice"
    return "from drills" if case.summary["is_a_drill"] else "with no arrest found"


def short_names(cases: Sequence[AuditCase]) -> dict[Path, str]:
    """Each file's name, with as many of its folders as tell it from the others."""
    parts = {case.path: case.path.absolute().parts for case in cases}
    names: dict[Path, str] = {}
    for depth in range(max(map(len, parts.values()), default=0), 0, -1):
        counts = Counter(own[-depth:] for own in parts.values())
        names |= {path: str(Path(*own[-depth:])) for path, own in parts.items() if counts[own[-depth:]] == 1}
    return {path: names.get(path, str(path)) for path in parts}


def case_cells(case: AuditCase, names: dict[Path, str]) -> list[str]:
    """A case's row, under `CASE_HEADINGS`."""
    number = case.particular("number")
    cells = [
        f"{isolated(number)}  ·  {isolated(names[case.path])}" if number else names[case.path],
        f"{case.started:%Y-%m-%d %H:%M}" if case.started else "",
        case.particular("place"),
        case.particular("team"),
    ]
    if case.why_not_counted:
        return [*cells, LEFT_OUT[_why_left_out(case)], *[""] * (len(CASE_HEADINGS) - len(cells) - 1)]
    rhythm = case.summary["first_rhythm"] or NOTHING
    figures = (value_text(MEASURES[key], MEASURES[key].of(case.summary)) for key in CASE_MEASURES)
    flag = " (!)" if case_note(case, names) else ""
    return [*cells, REVIEW_WORDS[case.review] + flag, DETAILS.get(rhythm, rhythm), *figures]


def case_note(case: AuditCase, names: dict[Path, str]) -> str:
    """Why a case is not counted, or what a reviewer has yet to settle in it."""
    if case.copy_of:
        return f"It is a copy of {isolated(names[case.copy_of])}."
    if why := without_hint(case.why_not_counted):
        return f"{why[0].upper()}{why[1:]}." if why.split()[0].isalpha() else f"{why}."
    summary = case.summary
    times = ", ".join(clock_text(one["start_s"]) for one in summary["open_questions"])
    age_years = summary["identity"]["age_years"]
    is_young = age_years is not None and age_years < ADULT_YEARS
    notes = (
        times and f"Open question at {times}: ROSC, or a pause?",
        summary["shocks"] and not summary["logs_shocks"] and "Its shocks are only proposed.",
        is_young and summary["guideline"] == "adult" and f"The age is {age_years:g}, and the targets are an adult's.",
        case.twin and f"It has the number or the start of {isolated(names[case.twin])}.",
    )
    return " ".join(str(one) for one in notes if one)
