"""All that has been done to a virtual patient, and how strongly it works by now."""

import math
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from devices.care import Drug, Milestone, Procedure
from devices.simulator.causes import Cause
from devices.simulator.drugs import MEDICINES, Dose, Medicine
from devices.simulator.vitals import MODEL

MOST_EFFECT = 3.0  # usual doses, beyond which more does no more
WORKING_SHARE = 0.7  # of the least right dose; less than this ends no rhythm
VAGAL_TAKES_S = 8.0
PACING_PER_MIN = (30, 180)
PACING_MA = (0, 200)


class Pacer(NamedTuple):
    """The settings of a pacer that is switched on."""

    rate_per_min: float
    current_ma: float

    def __str__(self) -> str:
        return f"{self.rate_per_min:g} {self.current_ma:g}"

    @staticmethod
    def from_text(text: str) -> "Pacer | None":
        """The settings that `str` wrote; None for any other text."""
        try:
            rate_per_min, current_ma = map(float, text.split())
        except ValueError:
            return None
        is_possible = PACING_PER_MIN[0] <= rate_per_min <= PACING_PER_MIN[1] and 0 <= current_ma <= PACING_MA[1]
        return Pacer(rate_per_min, current_ma) if is_possible else None


class Remedy(NamedTuple):
    """A treatment that may end one of these rhythms, at this time."""

    time_s: float
    name: Drug | Procedure
    rhythms: Sequence[str]


class Therapy:
    """Keeps the doses, the procedures and the pacer, and follows the treatment of the patient's cause."""

    def __init__(self, cause: Cause, weight_kg: float | None) -> None:
        self.cause = cause
        self.procedures: set[Procedure] = set()
        self.pacer: Pacer | None = None
        self.doses: list[tuple[float, Dose]] = []  # each with its time on this object's own clock
        self.infusions: dict[Drug, float] = {}  # that are running, with their rates
        self.resists: Collection[str] = ()  # treatments that do nothing for now
        self.is_cause_treated = False
        self.relief = 0.0  # from the cause, up to 1
        self.good_cpr_s = 0.0  # since the cause was treated
        self.levels: dict[Drug, float] = {}  # in usual doses
        self._weight_kg = weight_kg
        self._time_s = 0.0
        self._infused: dict[Drug, float] = {}
        self._remedies: list[Remedy] = []

    @property
    def effects(self) -> Iterator[tuple[Medicine, float]]:
        """Each drug that is working, with its level."""
        return ((MEDICINES[drug], level) for drug, level in self.levels.items() if drug not in self.resists)

    @property
    def is_blocked(self) -> bool:
        """Whether adenosine is stopping the beats at the node."""
        blocks_s = MEDICINES[Drug.ADENOSINE].blocks_s
        return any(one.name is Drug.ADENOSINE and one.time_s - self._time_s < blocks_s for one in self._remedies)

    def give(self, dose: Dose) -> None:
        medicine = MEDICINES[dose.drug]
        self.doses.append((self._time_s, dose))
        if medicine.is_infusion:
            self.infusions = {drug: rate for drug, rate in (self.infusions | {dose.drug: dose.amount}).items() if rate}
            self._infused.setdefault(dose.drug, 0.0)
        elif medicine.converts and dose.amount >= WORKING_SHARE * medicine.later * medicine.amounts(self._weight_kg)[0]:
            self._remedies.append(Remedy(self._time_s + medicine.converts_after_s, dose.drug, medicine.converts))

    def carry_out(self, procedure: Procedure) -> None:
        if procedure is Procedure.VAGAL:
            self._remedies.append(Remedy(self._time_s + VAGAL_TAKES_S, procedure, ("svt",)))
        else:
            self.procedures.add(procedure)

    def step(self, duration_s: float, flow: float, is_ventilated: bool) -> list[Remedy]:
        """Lets a short time pass, with CPR that gives this flow of blood. Returns the remedies that act now."""
        self._time_s += duration_s
        self._follow_drugs(duration_s)
        given = {*self.procedures, *self.levels, *([Milestone.BREATHS] if is_ventilated else [])}
        self.is_cause_treated = self.is_cause_treated or self.cause.is_treated_by(given)
        if self.is_cause_treated and not self.cause.is_treated_after_rosc:  # a call to the laboratory mends nothing yet
            self.relief += (1 - self.relief) * duration_s / MODEL["cause"]["eases_s"]
            self.good_cpr_s += duration_s if flow >= MODEL["cause"]["good_flow"] else 0.0
        due = [one for one in self._remedies if one.time_s <= self._time_s]
        self._remedies = [one for one in self._remedies if one not in due]
        return [one for one in due if one.name not in self.resists]

    def _follow_drugs(self, duration_s: float) -> None:
        for drug, level in self._infused.items():
            aim = math.sqrt(self._share(Dose(drug, self.infusions.get(drug, 0.0))))
            self._infused[drug] = level + (aim - level) * duration_s / MEDICINES[drug].onset_s
        levels = dict(self._infused)
        for given_s, dose in self.doses:
            medicine = MEDICINES[dose.drug]
            if not medicine.is_infusion:
                age_s = self._time_s - given_s
                course = -math.expm1(-age_s / medicine.onset_s) * math.exp(-age_s / medicine.lasts_s)
                levels[dose.drug] = levels.get(dose.drug, 0.0) + self._share(dose) * course
        self.levels = {drug: min(level, MOST_EFFECT) for drug, level in levels.items()}

    def _share(self, dose: Dose) -> float:
        return dose.amount / MEDICINES[dose.drug].amounts(self._weight_kg)[1]
