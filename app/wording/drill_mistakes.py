"""Says what the reader of drills refuses, for somebody who has never seen the file."""

import re
from collections.abc import Callable

from app.wording.care import VITAL_TITLES
from app.wording.drill_fields import FIELDS, choice_text
from devices.simulator.vitals import Vital

NO_TITLE = "The drill needs a title."
TITLE_TAKEN = "Another drill has this title. Results and courses go by the title, so give this one its own."
PAIRS = ("bp", "depth_mm", "rate_per_min")
REWORDINGS: dict[str, Callable[[re.Match[str]], str]] = {
    r"^cannot be true": lambda _: "cannot be chosen",
    r"^is never taken: .*": lambda _: "branch is never taken: give it a step, a sign or an instructor's button",
    r"^may hold (\d+) at most$": lambda found: f"may have {found[1]} lines at most",
    r"^has ([\w-]+),": lambda found: f"has “{choice_text('required', found[1])}”,",
    r"^(is impossible in )([\w-]+)": lambda found: f"{found[1]}“{choice_text('rhythm', found[2])}”",
    r"(since )(\w+)( is at most)": lambda found: f"{found[1]}“{VITAL_TITLES[Vital(found[2])]}”{found[3]}",
    r'`(defibrillator = )?"(manual|aed|none)"`|"(manual)"': lambda found: (
        f"{'the defibrillator ' if found[1] else ''}“{choice_text('defibrillator', found[2] or found[3])}”"
    ),
    r"`(\w+)`": lambda found: f"“{FIELDS[found[1]].label}”" if found[1] in FIELDS else found[0],
}


def plain_problem(key: str, problem: str) -> str:
    """A sentence to stand under the field."""
    if problem.startswith("must be a number"):
        return "This needs two numbers." if key in PAIRS else "This must be a number."
    for pattern, reworded in REWORDINGS.items():
        problem = re.sub(pattern, reworded, problem)
    return f"{'The list' if key == 'phases' else 'This'} {problem}."


def place_text(key: str, phase: int | None, branch: int | None) -> str:
    """Where a field is. The phase and the branch count from 0."""
    within = [f"{word} {number + 1}" for word, number in (("Phase", phase), ("branch", branch)) if number is not None]
    return ", ".join([*within, f"“{FIELDS[key].label}”"])
