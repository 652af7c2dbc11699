"""The rules of the AHA's and the ERC's algorithms, from `resources/algorithms.toml`."""

import math
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import resources
from app.resuscitation.guidelines import Target

_TABLES = tomllib.loads((resources.FOLDER / "algorithms.toml").read_text(encoding="utf-8"))

CYCLE_S = float(_TABLES["all"]["cycle_s"])
CAUSES = (
    "hypoxia",
    "hypovolaemia",
    "hyperkalaemia",
    "hypothermia",
    "acidosis",
    "tension-pneumothorax",
    "tamponade",
    "toxins",
    "pulmonary-embolism",
    "coronary-thrombosis",
)
CHILD_ENERGY = Target(0.85, 1.5)  # times the dose by weight, since a dial has only some energies


@dataclass(frozen=True)
class Algorithm:
    """The numbers of one resuscitation council's algorithm."""

    name: str
    title: str  # with its edition
    round_a_shock_s: float
    adrenaline_after_shocks: int
    adrenaline_every_s: Sequence[float]
    amiodarone_after_shocks: Sequence[int]
    most_amiodarone_doses: int
    energies_j: Sequence[float]
    adult_first_j: Sequence[float]
    adult_later_j: Sequence[float]
    child_first_j_per_kg: float
    child_later_j_per_kg: float
    cycle_s: float = CYCLE_S
    usual_j: float = _TABLES["all"]["usual_j"]
    childs_aed_j: float = _TABLES["all"]["childs_aed_j"]

    def energy_j(self, shocks_before: int, weight_kg: float | None) -> Target:
        """The range of energies that is right for the next shock. Only a child has a `weight_kg`."""
        if weight_kg is None:
            return Target(*(self.adult_later_j if shocks_before else self.adult_first_j))
        dose_j = weight_kg * (self.child_later_j_per_kg if shocks_before else self.child_first_j_per_kg)
        nearest_j = min(self.energies_j, key=lambda energy_j: abs(energy_j - dose_j))
        return Target(min(nearest_j, CHILD_ENERGY.low * dose_j), max(nearest_j, CHILD_ENERGY.high * dose_j))

    def first_adrenaline_s(self, unshockable_s: float, shocks_s: Sequence[float]) -> float:
        """When the first adrenaline falls due: once a check finds no shockable rhythm, or after so many shocks."""
        after_shocks = self.adrenaline_after_shocks
        return min(unshockable_s, shocks_s[after_shocks - 1] if len(shocks_s) >= after_shocks else math.inf)


@cache
def algorithms() -> dict[str, Algorithm]:
    return {name: Algorithm(name, **_TABLES["all"] | own) for name, own in _TABLES.items() if name != "all"}


def algorithm_named(name: object) -> Algorithm:
    """The algorithm of this name. A name that only a newer release knows gives the AHA's."""
    return algorithms().get(str(name), algorithms()["aha"])
