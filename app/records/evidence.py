"""What a drill's result rests on: each figure, and whether a sensor measured it or a person entered it."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from app.resuscitation.algorithm import stored_algorithm
from app.resuscitation.breaths import Known
from app.review.assessor import DEPTH, Entries
from app.review.history import mean_depth_text
from app.review.standing import lacks_depth
from app.wording.figures import NOT_MEASURED, isolated


class SheetLine(NamedTuple):
    """One line of a skills sheet."""

    what: str
    figure: str
    known_by: str = ""


def edition_of(facts: Mapping[str, Any]) -> str:
    return stored_algorithm(facts).title if "algorithm" in facts else "not recorded"


def sensor_of(facts: Mapping[str, Any]) -> str:
    """What timed a person's compressions; empty if no person compressed."""
    if facts.get("quiz") or facts.get("hands", "trainee") != "trainee":
        return ""
    if facts.get("mount"):
        return "a phone's motion sensor"
    if facts.get("rate_only"):
        return "a key on the keyboard"
    boards = ", ".join(str(device["profile"]) for device in facts.get("devices", ()))
    return f"a sensor board ({boards})" if boards else "a sensor that the session does not name"


def evidence_of(facts: Mapping[str, Any]) -> Iterator[SheetLine]:
    result = facts["result"]
    if facts.get("quiz"):
        yield SheetLine("Rhythms", f"{facts.get('questions', 0)} asked", "The learner's answers")
        return
    if sensor := sensor_of(facts):
        yield from _compressions(facts, f"Measured by {sensor}")
    else:
        yield SheetLine("Compressions", "not the learner's", "A simulated machine or rescuer gave them")
    if facts.get("ratio") != "continuous" or result.get("shocks") or result.get("breaths") or facts.get("drugs"):
        yield _breaths(result)  # which a drill of compressions alone does not ask for
    if shocks := result.get("shocks"):
        energies = ", ".join(f"{shock['energy_j']:g} J" for shock in shocks if shock.get("energy_j"))
        yield SheetLine("Shocks", energies or str(len(shocks)), "Logged by the simulated defibrillator")


def measured_text(facts: Mapping[str, Any]) -> str:
    """In one sentence or two, what was measured and what was not."""
    by_source: dict[str, list[str]] = {}
    for what, figure, known_by in evidence_of(facts):
        by_source.setdefault("Not measured" if figure == NOT_MEASURED else known_by, []).append(what.lower())
    return " ".join(f"{source}: {', '.join(things)}." for source, things in by_source.items())


def _compressions(facts: Mapping[str, Any], measured: str) -> Iterator[SheetLine]:
    result = facts["result"]
    if not lacks_depth(facts):
        depth = {"depth": text} if (text := mean_depth_text(result)) else {}
        yield _line("Depth", "{depth}; {depth_in_target:.0%} in target", result | depth, measured)
    elif tick := Entries.from_facts(facts).standing.get(DEPTH):
        yield SheetLine("Depth", "right" if tick.is_done else "wrong", f"Judged by eye, by {isolated(tick.by)}")
    else:
        yield SheetLine("Depth", NOT_MEASURED)
    yield _line("Rate", "{mean_rate_per_min:.0f} a minute; {rate_in_target:.0%} in target", result, measured)
    yield _line("Recoil", "full in {full_recoil:.0%}", result, measured)
    yield _line("Compression fraction", "{compression_fraction:.0%}", result, measured)


def _breaths(result: Mapping[str, Any]) -> SheetLine:
    if result.get("breaths_known") == Known.MEASURED and result.get("breath_ml"):
        return _line("Breaths", "{breaths:.0f}, of {breath_ml:.0f} ml", result, "Measured by a flow sensor")
    if result.get("breaths_known") in (Known.MEASURED, Known.ENTERED):
        source = "Counted by a person" if result["breaths_known"] == Known.ENTERED else "Measured by a flow sensor"
        return _line("Breaths", "{breaths:.0f}", result, source)
    return SheetLine("Breaths", NOT_MEASURED)


def _line(what: str, layout: str, result: Mapping[str, Any], known_by: str) -> SheetLine:
    try:
        return SheetLine(what, layout.format(**result), known_by)
    except (KeyError, TypeError):  # the figure is None
        return SheetLine(what, NOT_MEASURED)
