"""A drill's result as it stands: what was stored on the day, with all that an assessor has entered since."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from app.review.assessor import Basis, Entries, Outcome


class Standing(NamedTuple):
    """The outcome is None for a drill from before there was a pass."""

    outcome: Outcome | None
    points: float  # NaN if no score is to be shown
    is_overruled: bool = False


def standing_of(facts: Mapping[str, Any]) -> Standing:
    """Raises LookupError, TypeError or ValueError if the stored result is missing or damaged."""
    result = facts["result"]
    entries = Entries.from_facts(facts)
    if "outcome" not in result and not entries.overrule:
        return Standing(None, math.nan if result.get("ended_early") else _number(result["score"]))
    basis = basis_of(facts)
    return Standing(basis.outcome(entries), basis.shown_points(entries), entries.overrule is not None)


def basis_of(facts: Mapping[str, Any]) -> Basis:
    result = facts["result"]
    if stored := result.get("basis"):
        return Basis(**{key: stored[key] for key in Basis._fields})._replace(points=_number(stored["points"]))
    outcome = result.get("outcome")  # an earlier release stored only this
    is_whole = outcome != Outcome.INCOMPLETE and not result.get("ended_early")
    return Basis(outcome == Outcome.FAILED, is_whole, _number(result["score"]), (), lacks_depth(facts))


def lacks_depth(facts: Mapping[str, Any]) -> bool:
    """Whether a person compressed, and nothing measured how deeply."""
    result = facts.get("result") or {}
    if "basis" in result:
        return bool(result["basis"]["lacks_depth"] or (facts.get("rate_only") and result.get("compressions", True)))
    by_hand = result.get("compressions") and not result.get("machine_compressions") and not facts.get("quiz")
    return bool(facts.get("rate_only") or (by_hand and result.get("mean_depth_mm") is None))


def _number(stored: float | None) -> float:
    return math.nan if stored is None else float(stored)
