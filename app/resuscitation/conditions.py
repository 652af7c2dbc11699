"""What a drill's team is held to: its algorithm, as it applies to this patient in this place."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from app.resuscitation.algorithm import Algorithm, stored_algorithm
from app.resuscitation.breaths import BreathAims
from app.resuscitation.guidelines import Target
from devices.events import Action
from devices.simulator.causes import Cause, cause_named

STACKED_WITHIN_S = 30.0  # of the shock before: time to look, and to charge again
STORED = ("drugs", "cause", "weight_kg", "temperature_c", "monitored", "has_first_steps", "judges_drugs")
STORED_WITH_VITALS = ("has_vitals", "plans_arrest", "treats_cause", "treated_by", "required_care")


@dataclass(frozen=True)
class Conditions:
    """The simulated team follows these, and the debrief judges by them. A session stores them among its facts."""

    algorithm: Algorithm
    group: str = "adult"  # of patients
    drugs: bool = False
    cause: str | None = None
    weight_kg: float | None = None
    temperature_c: float | None = None
    monitored: bool = False
    has_first_steps: bool = False  # the rescuer finds the arrest, and is not told of it
    required: Sequence[Action] = ()
    has_vitals: bool = False
    plans_arrest: bool = True  # in any of its phases
    treats_cause: bool = False  # and does not only name it
    treated_by: Sequence[str] = ()  # the drill's own treatments for its cause
    required_care: Sequence[str] = ()  # the required steps that `devices/care.py` names
    judges_drugs: bool = True  # not in a class, where the instructor gives them to everyone

    @staticmethod
    def from_facts(facts: Mapping[str, Any], group: str) -> "Conditions":
        required = tuple(action for action in Action if action in facts.get("required", ()))
        stored = {key: facts[key] for key in (*STORED, *STORED_WITH_VITALS) if key in facts}
        return Conditions(stored_algorithm(facts), group, required=required, **stored)

    def as_facts(self) -> dict[str, object]:
        rules = {key: list(one) if isinstance(one, tuple) else one for key, one in asdict(self.algorithm).items()}
        stored = {key: getattr(self, key) for key in (*STORED, *(STORED_WITH_VITALS if self.has_vitals else ()))}
        stored = {key: list(one) if isinstance(one, tuple) else one for key, one in stored.items()}
        return {"algorithm": self.algorithm.name, "rules": rules, "required": list(self.required), **stored}

    @property
    def patients_cause(self) -> Cause:
        return cause_named(self.cause, self.treated_by)

    @property
    def is_too_cold(self) -> bool:
        """Whether the algorithm withholds drugs, and all but the first shocks."""
        return self.temperature_c is not None and self.temperature_c < self.algorithm.cold_below_c

    @property
    def most_shocks(self) -> float:
        return self.algorithm.cold_shocks if self.is_too_cold else math.inf

    @property
    def most_amiodarone_doses(self) -> int:
        algorithm = self.algorithm
        return algorithm.most_amiodarone_doses if self.group == "adult" else algorithm.child_amiodarone_doses

    @property
    def first_breaths(self) -> int:
        """How many breaths may come before the first compression. Hypoxia is how a drill tells of a drowning."""
        childs = self.algorithm.child_first_breaths if self.group != "adult" else 0
        return max(childs, self.algorithm.drowning_first_breaths if self.cause == "hypoxia" else 0)

    @property
    def wants_first_breaths(self) -> bool:
        """Whether the first breaths are the rule, and not only allowed."""
        return self.group != "adult" and self.algorithm.child_first_breaths > 0

    @property
    def breath_aims(self) -> BreathAims:
        algorithm = self.algorithm
        rates = {"child": algorithm.child_breaths_per_min, "infant": algorithm.infant_breaths_per_min}
        per_min = Target(*rates.get(self.group, algorithm.adult_breaths_per_min))
        if self.weight_kg:
            return BreathAims(per_min, Target(*(self.weight_kg * ml for ml in algorithm.breath_ml_per_kg)))
        return BreathAims(per_min, Target(*algorithm.adult_breath_ml) if self.group == "adult" else None)

    def stack_in(self, shocks_s: Sequence[float]) -> Sequence[float]:
        """Those of an arrest's first shocks that count as one. It is just the first, unless they may be stacked."""
        most = min(self.algorithm.most_stacked_shocks if self.monitored else 1, len(shocks_s))
        count = next((n for n in range(1, most) if shocks_s[n] - shocks_s[n - 1] > STACKED_WITHIN_S), most)
        return shocks_s[:count]

    def counted(self, shocks_s: Sequence[float]) -> Sequence[float]:
        """An arrest's shocks as the algorithm counts them: a stack is its last shock."""
        return shocks_s[max(0, len(self.stack_in(shocks_s)) - 1) :]
