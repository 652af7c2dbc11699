"""The targets that CPR is held to."""

import tomllib
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

import resources


class Grade(Enum):
    LOW = auto()
    GOOD = auto()
    HIGH = auto()


class Target(NamedTuple):
    low: float
    high: float

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    def grade(self, value: float) -> Grade:
        """Judges the whole number that the screen shows, so that a "50" is never called too shallow."""
        shown = round(value)
        return Grade.LOW if shown < self.low else Grade.HIGH if shown > self.high else Grade.GOOD


@dataclass(frozen=True)
class Guideline:
    name: str
    depth_mm: Target
    rate_per_min: Target
    most_leaning_mm: float
    longest_pause_s: float
    least_fraction: float


@cache
def guidelines() -> dict[str, Guideline]:
    tables = tomllib.loads((resources.FOLDER / "guidelines.toml").read_text(encoding="utf-8"))
    shared, found = tables.pop("all"), {}
    for name, own in tables.items():
        values = shared | own
        ranges = {key: Target(*value) for key, value in values.items() if isinstance(value, list)}
        found[name] = Guideline(name, **values | ranges)
    return found


def guideline_named(name: str) -> Guideline:
    return guidelines().get(name, guidelines()["adult"])
