"""The parts of a score, and the numbers of `resources/marking.toml` by which a drill's are marked."""

import tomllib
from enum import StrEnum
from typing import NamedTuple

import resources

_TABLES = tomllib.loads((resources.FOLDER / "marking.toml").read_text(encoding="utf-8"))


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


WEIGHTS: dict[Topic, int] = {Topic[name.upper()]: weight for name, weight in _TABLES["weights"].items()}
RAMPS = {name: Ramp(**numbers) for name, numbers in _TABLES["ramps"].items()}
MARKS: dict[str, float] = _TABLES["marks"]
ALLOWANCES: dict[str, float] = _TABLES["allowances"]
