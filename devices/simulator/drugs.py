"""The drugs of `resources/drugs.toml`, and doses as people write them."""

import math
import re
import tomllib
import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import resources
from devices.care import Drug
from devices.simulator.vitals import ADULT_KG

_TABLES = tomllib.loads((resources.FOLDER / "drugs.toml").read_text(encoding="utf-8"))

LARGEST = 1e6  # in any unit
UNITS = {  # each as so many of one of the few that `drugs.toml` converts
    **dict.fromkeys(("ug", "mcg", "microgram", "micrograms"), (1e-3, "mg")),
    **dict.fromkeys(("mg", "milligram", "milligrams"), (1.0, "mg")),
    **dict.fromkeys(("g", "gram", "grams"), (1e3, "mg")),
    **dict.fromkeys(("ml", "cc"), (1.0, "ml")),
    **dict.fromkeys(("l", "litre", "litres", "liter", "liters"), (1e3, "ml")),
    **dict.fromkeys(("mmol", "meq"), (1.0, "mmol")),
    **dict.fromkeys(("u", "iu", "unit", "units"), (1.0, "units")),
}
DOSE = re.compile(
    r"(?P<name>[a-z][a-z _-]*?)(?: ?10 ?%)?"
    r"(?: ?(?P<amount>\d+(?:[.,]\d+)?|[.,]\d+) ?(?P<unit>[a-z]*?)(?P<per_kg>/kg)?(?P<per_min>/min(?:ute)?)?)?"
    r"(?: (?:iv|io))?"
)


class Medicine(NamedTuple):
    """All that is known of one drug. `resources/drugs.toml` explains the fields."""

    title: str
    unit: str
    adult: Sequence[float]
    child_per_kg: Sequence[float]
    names: Sequence[str] = ()
    also: Mapping[str, float] | None = None
    child_limits: Sequence[float] = (0.0, math.inf)
    later: float = 1.0
    from_memory: bool = False
    onset_s: float = 1.0
    lasts_s: float = math.inf
    rate_per_min: float = 0.0
    rhythms: str = ""
    restores: float = 0.0
    pressure_mmhg: float = 0.0
    sedates: bool = False
    converts: Sequence[str] = ()
    converts_after_s: float = 0.0
    blocks_s: float = 0.0

    @property
    def is_infusion(self) -> bool:
        return self.unit.endswith("/min")

    def amounts(self, weight_kg: float | None) -> Sequence[float]:
        """The least, the usual and the largest first dose. Only a child has a `weight_kg`."""
        if weight_kg is None:
            return self.adult
        least, most = self.child_limits
        return [max(least, min(per_kg * weight_kg, most, self.adult[-1])) for per_kg in self.child_per_kg]

    def speeds_up_per_min(self, rhythm: str) -> float:
        """What a usual dose adds to the rate of this rhythm."""
        return float(self.rate_per_min * _TABLES["rhythms"].get(self.rhythms, {}).get(rhythm, 0.0))


MEDICINES = {drug: Medicine(**_TABLES["drugs"][drug]) for drug in Drug}
NAMED = {name: drug for drug, medicine in MEDICINES.items() for name in (drug, *medicine.names)}


class Dose(NamedTuple):
    """An amount of a drug, in its own unit. NaN stands for the right one, and 0 stops an infusion."""

    drug: Drug
    amount: float = math.nan

    def __str__(self) -> str:
        """The text from which `dose_from` reads it again."""
        if math.isnan(self.amount):
            return self.drug.value
        return f"{self.drug} {self.amount_text}"

    @property
    def amount_text(self) -> str:
        return f"{self.amount:.6f}".rstrip("0").rstrip(".") + f" {MEDICINES[self.drug].unit}"


def dose_from(text: str, weight_kg: float | None = None) -> Dose:
    """Reads words such as "atropine 20 µg/kg". Raises ValueError, which says what is wrong with them."""
    plain = _plain(text)
    if not (match := DOSE.fullmatch(plain)):
        raise ValueError(f"{text.strip()!r} is no dose; write it as in `atropine 1 mg`")
    name = re.sub(r"[ _-]+", "-", match["name"].strip())
    is_stopped = name.endswith("-off")
    if not (drug := NAMED.get(name.removesuffix("-off"))):
        raise ValueError(f"{name!r} is no drug; use one of {', '.join(Drug)}")
    if drug is Drug.ADRENALINE and (match["per_min"] or is_stopped):
        drug = Drug.ADRENALINE_INFUSION
    if not (match["amount"] or is_stopped):
        return Dose(drug)
    if re.fullmatch(r"[1-9]\d*,\d{3}", match["amount"] or ""):
        raise ValueError(f"{match['amount']} could be read in two ways; write it with no comma")
    amount = 0.0 if is_stopped else float(match["amount"].replace(",", "."))
    if amount:
        amount *= _in_own_unit(drug, match["unit"], bool(match["per_min"]))
        amount *= (weight_kg or ADULT_KG) if match["per_kg"] else 1
    if amount > LARGEST or not (round(amount, 6) or MEDICINES[drug].is_infusion):
        raise ValueError(f"{text.strip()!r} is no amount that could be given")
    return Dose(drug, round(amount, 6))


def _plain(text: str) -> str:
    plain = " ".join(unicodedata.normalize("NFKC", text).lower().replace("μ", "u").split())
    return re.sub(r" ?/ ?| per ", "/", plain)


def _in_own_unit(drug: Drug, unit: str, is_per_min: bool) -> float:
    """How much of the drug's own unit there is in one of this unit."""
    medicine = MEDICINES[drug]
    own_size, own_kind = UNITS[_plain(medicine.unit).removesuffix("/min")]
    size, kind = UNITS.get(unit, (math.nan, ""))
    in_one = {own_kind: 1 / own_size, **(medicine.also or {})}
    if kind not in in_one or is_per_min != medicine.is_infusion:
        raise ValueError(f"{drug} needs a unit such as {medicine.unit}")
    return size * in_one[kind]
