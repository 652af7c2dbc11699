"""The targets that CPR is held to."""

import re
import tomllib
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

import resources

RATIOS = {"continuous": 0, "30:2": 30, "15:2": 15}  # compressions between breaths
RESCUERS = ("good", "shallow", "fast", "leaning", "tiring")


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
    """A custom one's name holds its ranges, so that it can be stored wherever a name can."""
    if custom := re.fullmatch(r"custom ([\d.]+)–([\d.]+) mm, ([\d.]+)–([\d.]+) a minute", name):
        a, b, c, d = map(float, custom.groups())
        return replace(guidelines()["adult"], name=name, depth_mm=Target(a, b), rate_per_min=Target(c, d))
    return guidelines().get(name, guidelines()["adult"])


def custom_name(depth_mm: tuple[float, float], rate_per_min: tuple[float, float]) -> str:
    return "custom {:g}–{:g} mm, {:g}–{:g} a minute".format(*depth_mm, *rate_per_min)


def guideline_title(name: str) -> str:
    return name.partition(" ")[0].capitalize()
