"""The targets that CPR is held to."""

import math
import re
import tomllib
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

import resources

_TABLES = tomllib.loads((resources.FOLDER / "guidelines.toml").read_text(encoding="utf-8"))

LONGEST_PAUSE_S = float(_TABLES["all"]["longest_pause_s"])
POOR_ETCO2_MMHG = float(_TABLES["etco2"]["poor_mmhg"])  # less means poor CPR
ROSC_ETCO2_MMHG = float(_TABLES["etco2"]["rosc_mmhg"])
RISE_MMHG = float(_TABLES["etco2"]["rise_mmhg"])
RATIOS = {"continuous": 0, "30:2": 30, "15:2": 15}  # compressions between breaths
RANGE = r"(\d+(?:\.\d+)?)–(\d+(?:\.\d+)?)"
STORED_CUSTOM = re.compile(rf"custom (?:([a-z]+) )?{RANGE} mm, {RANGE} a minute")  # a stored format, never translated


class Grade(Enum):
    """Where a figure lies against its target."""

    LOW = auto()
    GOOD = auto()
    HIGH = auto()


class Target(NamedTuple):
    """A range, both ends included."""

    low: float
    high: float

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    def grade(self, value: float) -> Grade:
        """Whether a value is below, in or above the range.

        It judges the whole number that the screen shows, so that a "50" is never called too shallow.
        """
        shown = round(value)
        if shown < self.low:
            return Grade.LOW
        return Grade.HIGH if shown > self.high else Grade.GOOD


@dataclass(frozen=True)
class Guideline:
    """The targets for one group of patients. `resources/guidelines.toml` holds those that have a name."""

    name: str
    depth_mm: Target
    rate_per_min: Target
    most_leaning_mm: float
    longest_pause_s: float
    least_fraction: float
    most_breaths_per_min: float = _TABLES["adult"]["most_breaths_per_min"]
    group: str = "adult"  # of patients, which custom ranges do not change
    least_fraction_with_breaths: float = _TABLES["all"]["least_fraction_with_breaths"]
    usual_weight_kg: float | None = None

    @property
    def title(self) -> str:
        return self.name.capitalize() if self.name in guidelines() else "Custom"

    def is_leaning(self, leaning_mm: float) -> bool:
        """Whether this is too much leaning, by the whole number on screen. What was not measured is no fault."""
        return math.isfinite(leaning_mm) and round(leaning_mm) > self.most_leaning_mm


@cache
def guidelines() -> dict[str, Guideline]:
    found = {}
    for name in (name for name in _TABLES if name not in ("all", "etco2")):
        values = _TABLES["all"] | _TABLES[name] | {"group": name}
        ranges = {key: Target(*value) for key, value in values.items() if isinstance(value, list)}
        found[name] = Guideline(name, **values | ranges)
    return found


def custom_guideline(depth_mm: Target, rate_per_min: Target, group: str = "adult") -> Guideline:
    """A group's targets with other ranges. Its name spells them out, since sessions and settings store only a name."""
    ranges = f"{depth_mm.low:g}–{depth_mm.high:g} mm, {rate_per_min.low:g}–{rate_per_min.high:g} a minute"
    name = f"custom {ranges}" if group == "adult" else f"custom {group} {ranges}"
    return replace(guidelines()[group], name=name, depth_mm=depth_mm, rate_per_min=rate_per_min)


def guideline_named(name: str) -> Guideline:
    """The guideline of a stored name. A name that only a newer release knows gives the adult targets."""
    if custom := STORED_CUSTOM.fullmatch(name):
        group, *numbers = custom.groups()
        least_mm, most_mm, least_per_min, most_per_min = map(float, numbers)
        group = group if group in guidelines() else "adult"
        return custom_guideline(Target(least_mm, most_mm), Target(least_per_min, most_per_min), group)
    return guidelines().get(name, guidelines()["adult"])
