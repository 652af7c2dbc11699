"""Each trainee's results over time, and a CSV for a class. The sessions themselves are the record."""

import logging
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from app.resuscitation.guidelines import guideline_named
from app.review.assessor import Entries, Outcome, overrule_text
from app.review.case import Case
from app.review.debrief import Debrief, debrief
from app.review.spreadsheets import write_spreadsheet
from app.review.standing import basis_of, lacks_depth, standing_of
from app.wording.deeds import item_text
from app.wording.lessons import Lesson
from app.wording.units import depth_unit, in_chosen_units
from devices.errors import InputError
from devices.progress import Progress, ignore_progress
from devices.sessions.library import Entry, past_sessions, store_fact

DAMAGE = (LookupError, TypeError, ValueError, AttributeError)  # what reading a spoilt result raises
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
    return keep_result(debrief(Case(path), progress))


def keep_result(found: Debrief) -> Debrief:
    store_fact(found.case.path, "result", found.summary())
    return found


def results(progress: Progress = ignore_progress) -> list[Entry]:
    """The drills that people did, the oldest first. A damaged one is named in the log, and left out."""
    drills = list(filter(is_a_persons_drill, reversed(past_sessions())))
    whole = []
    for number, entry in enumerate(drills):
        progress(number / len(drills))
        try:
            whole.append(with_result(entry))
        except InputError as error:
            logging.warning("Left out of the results: %s", error)
    return whole


def is_a_persons_drill(entry: Entry) -> bool:
    """Whether it is a drill that began, and that no simulated team played."""
    return "drill" in entry.facts and not entry.facts.get("stand_in") and entry.duration_s > 0


def with_result(entry: Entry) -> Entry:
    """A drill with its result, which is worked out now if it is lacking. Raises InputError if it is damaged."""
    try:
        if not _has_result(entry):
            entry.facts["result"] = conclude(entry.path).summary()
        _row(entry)
    except (*DAMAGE, ArithmeticError) as error:
        raise InputError(entry.path, f"the session is damaged ({type(error).__name__}: {error})") from error
    return entry


def _has_result(entry: Entry) -> bool:
    try:
        _row(entry)
    except DAMAGE:
        return False
    return True


def outcome_of(entry: Entry) -> str:
    """The outcome as it stands. It is empty for a session that is no drill, or has no result that can be read."""
    try:
        return standing_of(entry.facts).outcome or "scored before there was a pass"
    except DAMAGE:
        return ""


def score_of(entry: Entry) -> float | None:
    """The score to show; None if there is none, as for an incomplete drill."""
    points = standing_of(entry.facts).points
    return None if math.isnan(points) else round(points)


def remarks_on(entry: Entry) -> str:
    try:
        remarks = {
            "exam": entry.facts.get("exam"),
            "ended early": (entry.facts.get("result") or {}).get("ended_early"),
            "rate only": lacks_depth(entry.facts),
            "overruled": Entries.from_facts(entry.facts).overrule,
        }
    except DAMAGE:
        return "damaged"
    return ", ".join(remark for remark, applies in remarks.items() if applies)


def mean_depth_text(result: Mapping[str, Any]) -> str:
    """A stored result's mean depth, in the chosen unit; empty if it has none."""
    if (depth_mm := result.get("mean_depth_mm")) is None:
        return ""
    return depth_unit().text(depth_mm, guideline_named(str(result.get("guideline"))).depth_mm)


def shown_advice(entry: Entry) -> str:
    """The first advice in the chosen units. An assessor's own words stay as they are."""
    advice = first_advice(entry)
    is_own = Entries.from_facts(entry.facts).overrule or standing_of(entry.facts).outcome is Outcome.STEP_MISSED
    return advice if is_own else in_chosen_units(advice)


def first_advice(entry: Entry) -> str:
    """The first thing to improve: why the assessor overruled it, what they found missing, or the program's own."""
    facts = entry.facts
    entries = Entries.from_facts(facts)
    if entries.overrule:
        return overrule_text(entries.overrule)
    if standing_of(facts).outcome is Outcome.STEP_MISSED:
        missed = (item_text(item, bool(facts.get("treats_cause"))) for item in basis_of(facts).still_missed(entries))
        return Lesson.STEPS_MISSED.words(steps="; ".join(missed))
    result = facts["result"]
    is_settled = standing_of(facts).outcome is Outcome.PASSED  # perhaps since its advice was stored
    return str(next(iter(result.get("advice_on_marks", result["advice"]) if is_settled else result["advice"]), ""))


def write_class_csv(path: Path, entries: Sequence[Entry]) -> None:
    write_spreadsheet(path, class_rows(entries))


def class_rows(entries: Sequence[Entry]) -> list[Sequence[object]]:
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
    return [header, *map(_row, entries)]


def _row(entry: Entry) -> tuple[object, ...]:
    result = entry.facts["result"]
    own = ("score",) if entry.facts.get("quiz") else FIGURES  # a quiz's compressions are simulated
    shown = result | {"score": score_of(entry)}
    figures = (shown.get(name) if name in own else None for name in FIGURES)
    return (
        entry.facts.get("trainee", ""),
        entry.started,
        entry.facts["drill"],
        *figures,
        first_advice(entry),
        remarks_on(entry),
        outcome_of(entry),
        " ".join(result.get("critical_errors", ())),
        round(entry.duration_s),
    )
