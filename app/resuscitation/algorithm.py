"""The rules of the AHA's and the ERC's algorithms, from `resources/algorithms.toml` or a centre's own file."""

import math
import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import Annotated, Any

import resources
from app.resuscitation.guidelines import Target
from devices.errors import InputError
from devices.home import home
from devices.toml_file import TomlTable, find_toml, load_each, read_toml, tomls_in
from devices.toml_schema import FlagKey, NumberKey, NumbersKey, RangeKey, TextKey, key_names, read_record

_PATH = resources.FOLDER / "algorithms.toml"
_TABLES = tomllib.loads(_PATH.read_text(encoding="utf-8"))
_ALL = _TABLES["all"]

FORMAT_VERSION = 1  # of a centre's file
DEFAULT_EDITION = "aha-2025"
SHORT_NAMES = {"aha": "aha-2020", "erc": "erc-2021"}  # which stored drills and settings use, so they must never change
CYCLE_S = float(_ALL["cycle_s"])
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
CHILD_ENERGY = Target(0.85, 1.25)  # times the dose by weight, since a dial has only some energies

Count = Annotated[int, NumberKey(0, 10, is_whole=True)]
Joules = Annotated[float, NumberKey(1, 360)]
JoulesRange = Annotated[Sequence[float], RangeKey(1, 360)]
JoulesPerKg = Annotated[float, NumberKey(0.5, 20)]
SyncJoules = Annotated[Sequence[float], NumbersKey(1, 360)]  # one energy, or the lowest and the highest
SyncJoulesPerKg = Annotated[Sequence[float], NumbersKey(0.1, 10)]
BreathsPerMin = Annotated[Sequence[float], RangeKey(2, 60)]


@dataclass(frozen=True)
class Algorithm:
    """The numbers of one edition of an algorithm, and the schema of a centre's file. The shipped file explains them."""

    name: str
    title: Annotated[str, TextKey()]  # with its edition
    round_a_shock_s: Annotated[float, NumberKey(1, 30)]
    adrenaline_after_shocks: Annotated[int, NumberKey(1, 10, is_whole=True)]
    adrenaline_every_s: Annotated[Sequence[float], RangeKey(120, 1200)]
    amiodarone_after_shocks: Annotated[Sequence[int], NumbersKey(1, 10, is_whole=True)]
    most_amiodarone_doses: Count
    energies_j: Annotated[Sequence[float], NumbersKey(1, 360)]
    adult_first_j: JoulesRange
    adult_later_j: JoulesRange
    child_first_j_per_kg: JoulesPerKg
    child_later_j_per_kg: JoulesPerKg
    cycle_s: float = CYCLE_S  # the same in every algorithm
    usual_j: Joules = _ALL["usual_j"]
    childs_aed_j: Joules = _ALL["childs_aed_j"]
    child_most_j_per_kg: Annotated[Sequence[float], NumbersKey(0, 20)] = (0,)  # the last holds from then on
    dangerous_j_per_kg: JoulesPerKg = _ALL["dangerous_j_per_kg"]
    child_amiodarone_doses: Count = _ALL["most_amiodarone_doses"]
    most_stacked_shocks: Annotated[int, NumberKey(1, 5, is_whole=True)] = 1
    cold_below_c: Annotated[float, NumberKey(0, 35)] = 0
    cold_shocks: Count = 0
    cold_adrenaline_doses: Count = 0
    moves_pads_after_shocks: Count = 0  # none, if the edition does not suggest it
    child_first_breaths: Count = 0
    drowning_first_breaths: Count = _ALL["drowning_first_breaths"]
    adult_breaths_per_min: BreathsPerMin = tuple(_ALL["adult_breaths_per_min"])
    child_breaths_per_min: BreathsPerMin = tuple(_ALL["infant_breaths_per_min"])
    infant_breaths_per_min: BreathsPerMin = tuple(_ALL["infant_breaths_per_min"])
    adult_breath_ml: Annotated[Sequence[float], RangeKey(100, 1500)] = tuple(_ALL["adult_breath_ml"])
    breath_ml_per_kg: Annotated[Sequence[float], RangeKey(2, 20)] = tuple(_ALL["breath_ml_per_kg"])
    atropine_mg: Annotated[float, NumberKey(0.1, 3)] = _TABLES["aha-2020"]["atropine_mg"]
    most_atropine_mg: Annotated[float, NumberKey(1, 6)] = _ALL["most_atropine_mg"]
    atropine_every_s: Annotated[Sequence[float], RangeKey(60, 1200)] = tuple(_ALL["atropine_every_s"])
    spares_broad_block: Annotated[bool, FlagKey()] = False
    adenosine_mg: Annotated[Sequence[float], NumbersKey(1, 30)] = tuple(_TABLES["aha-2020"]["adenosine_mg"])
    child_adenosine_mg_per_kg: Annotated[Sequence[float], NumbersKey(0.01, 1)] = tuple(
        _ALL["child_adenosine_mg_per_kg"]
    )
    sync_af_j: SyncJoules = tuple(_TABLES["aha-2020"]["sync_af_j"])
    sync_narrow_j: SyncJoules = tuple(_TABLES["aha-2020"]["sync_narrow_j"])
    sync_vt_j: SyncJoules = tuple(_TABLES["aha-2020"]["sync_vt_j"])
    child_sync_j_per_kg: SyncJoulesPerKg = tuple(_TABLES["aha-2020"]["child_sync_j_per_kg"])
    child_later_sync_j_per_kg: SyncJoulesPerKg = tuple(_TABLES["aha-2020"]["child_later_sync_j_per_kg"])
    raises_sync_energy: Annotated[bool, FlagKey()] = False

    def energy_j(self, shocks_before: int, weight_kg: float | None) -> Target:
        """The range of energies that is right for the next shock. Only a child has a `weight_kg`."""
        adults = Target(*(self.adult_later_j if shocks_before else self.adult_first_j))
        if weight_kg is None:
            return adults
        dose_j = weight_kg * (self.child_later_j_per_kg if shocks_before else self.child_first_j_per_kg)
        most_j = max(dose_j, weight_kg * self.child_most_j_per_kg[: shocks_before + 1][-1])
        highest_j = min(CHILD_ENERGY.high * most_j, self.dangerous_j_per_kg * weight_kg, adults.high)
        nearest_j = min(self.energies_j, key=lambda energy_j: abs(energy_j - dose_j))
        return Target(min(nearest_j, CHILD_ENERGY.low * dose_j), max(nearest_j, highest_j))

    def dial_j(self, shocks_before: int, weight_kg: float | None) -> float:
        """The lowest energy on the dial that is enough for the next shock."""
        least_j = self.energy_j(shocks_before, weight_kg).low
        return min((energy_j for energy_j in self.energies_j if energy_j >= least_j), default=max(self.energies_j))

    def sync_energy_j(self, rhythm: str, shocks_before: int, weight_kg: float | None) -> Target:
        """The range of energies that is right for the next synchronised shock into this rhythm."""
        first_j = {"af": self.sync_af_j, "svt": self.sync_narrow_j}.get(rhythm, self.sync_vt_j)
        if weight_kg is None:
            return Target(min(first_j), max(self.energies_j if shocks_before else first_j))
        doses_j = [
            weight_kg * j for j in (self.child_later_sync_j_per_kg if shocks_before else self.child_sync_j_per_kg)
        ]
        nearest_j = min(self.energies_j, key=lambda energy_j: abs(energy_j - max(doses_j)))
        return Target(min(nearest_j, CHILD_ENERGY.low * min(doses_j)), max(nearest_j, CHILD_ENERGY.high * max(doses_j)))

    def mistake(self) -> tuple[str, str] | None:
        """A key that does not go with the others, and why."""
        return None if self.usual_j in self.energies_j else ("usual_j", "must be one of `energies_j`")

    def first_adrenaline_s(self, unshockable_s: float, shocks_s: Sequence[float]) -> float:
        """When the first adrenaline falls due: once a check finds no shockable rhythm, or after so many shocks."""
        after_shocks = self.adrenaline_after_shocks
        return min(unshockable_s, shocks_s[after_shocks - 1] if len(shocks_s) >= after_shocks else math.inf)


@cache
def editions() -> dict[str, Algorithm]:
    """The editions that ship, by their full names."""
    found: dict[str, Algorithm] = {}
    for name, keys in _TABLES.items():
        if name != "all":
            base = asdict(found[keys["based_on"]]) if "based_on" in keys else _ALL
            found[name] = _read(TomlTable(_PATH, "", keys), base, name)
    return dict(sorted(found.items()))


@cache
def algorithms() -> dict[str, Algorithm]:
    """The editions that ship, by every name that they have."""
    return {short: replace(editions()[full], name=short) for short, full in SHORT_NAMES.items()} | editions()


def own_files() -> dict[str, Path]:
    return tomls_in(home() / "algorithms")


def offered_algorithms() -> tuple[list[Algorithm], list[InputError]]:
    """The editions and a centre's own, and an error for each of its files that has a mistake."""
    own, errors = load_each(map(str, own_files().values()), load_algorithm)
    return [*editions().values(), *own], errors


def load_algorithm(name: str) -> Algorithm:
    """An edition, or a centre's file by its name or its path. Raises InputError for any mistake in that."""
    if name.lower() in algorithms():
        return algorithms()[name.lower()]
    table = read_toml(find_toml(name, "algorithm", dict.fromkeys(editions(), _PATH) | own_files()))
    if table.path.stem.lower() in algorithms():
        raise InputError(table.path, "an edition has this name; give the file another")
    table.check_version(FORMAT_VERSION)
    base = algorithms()[table.choice("based_on", algorithms())]
    own = _read(table, asdict(base) | {"title": table.path.stem}, table.path.stem.lower())
    return replace(own, title=f"{own.title.strip() or own.name} (changed from {base.title})")


def algorithm_named(name: object) -> Algorithm:
    """The algorithm of this name. A name that only a newer release knows gives the AHA's."""
    with suppress(InputError):
        return load_algorithm(str(name))
    return algorithms()["aha"]


def stored_algorithm(facts: Mapping[str, Any]) -> Algorithm:
    """The algorithm under which a drill was played, though its file may have changed since, or be on another laptop."""
    name = str(facts.get("algorithm"))
    named = algorithms().get(name, algorithms()["aha"])
    if not isinstance(stored := facts.get("rules"), dict):
        return named
    known = {key: value for key, value in stored.items() if key in key_names(Algorithm)}
    return _read(TomlTable(Path("the drill's rules"), "", known), asdict(named), name)


def _read(table: TomlTable, base: Mapping[str, Any], name: str) -> Algorithm:
    return read_record(Algorithm, table, ("version", "based_on"), **{**base, "name": name})
