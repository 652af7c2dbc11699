"""The parts of a score, and the numbers of `resources/marking.toml` by which a drill's are marked."""

import math
import tomllib
from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

import resources

_TABLES = tomllib.loads((resources.FOLDER / "marking.toml").read_text(encoding="utf-8"))

PASS_MARK = 80
WORTH_SAYING = 0.9  # a share of compressions under this has missed its target
FULL = 0.995  # any other mark under this has: it is shown as less than 100


class Topic(StrEnum):
    """One part of a score. Its value is its title."""

    DEPTH = "Depth"
    RATE = "Rate"
    RECOIL = "Recoil"
    FRACTION = "Fraction"
    PAUSES = "Pauses"
    RATIO = "Ratio"
    STOPPING = "Stopping"
    SHOCKS = "Shocks"
    SHOCK_PAUSES = "Shock pauses"
    CYCLES = "Cycles"
    DRUGS = "Drugs"
    CAUSE = "Cause"
    BREATHS = "Breaths"
    TREATMENT = "Treatment"
    DOSES = "Doses"
    CARDIOVERSION = "Cardioversion"
    RHYTHMS = "Rhythms named"


class Ramp(NamedTuple):
    """Turns the size of a slip into a mark."""

    free: float
    over: float
    floor: float = 0.0

    def mark(self, size: float) -> float:
        """The mark for a slip of this size.

        It goes on above 1 and, with no floor, below 0, so that the worst of several slips can be told.
        """
        mark = 1 - (size - self.free) / self.over
        return max(self.floor, mark) if self.floor else mark


class Part(NamedTuple):
    """One thing that is scored, and what to say if it was done badly."""

    name: str
    weight: int
    mark: float  # from 0 to 1
    advice: str
    moment_s: float = math.nan  # that shows it best
    least: float = WORTH_SAYING  # the mark that is on target

    @property
    def is_missed(self) -> bool:
        return self.mark < self.least


class Slip(NamedTuple):
    """One departure from the algorithm, with the mark that it leaves."""

    mark: float
    time_s: float
    advice: str


def worst_of(topic: Topic, slips: Iterable[Slip]) -> Part:
    """The part of a drill's score for this topic, marked by its worst slip."""
    worst = min(slips, default=Slip(1.0, math.nan, ""))
    return Part(topic, WEIGHTS[topic], min(1.0, max(0.0, worst.mark)), worst.advice, worst.time_s, FULL)


WEIGHTS: dict[Topic, int] = {Topic[name.upper()]: weight for name, weight in _TABLES["weights"].items()}
RAMPS = {name: Ramp(**numbers) for name, numbers in _TABLES["ramps"].items()}
MARKS: dict[str, float] = _TABLES["marks"]
ALLOWANCES: dict[str, float] = _TABLES["allowances"]
