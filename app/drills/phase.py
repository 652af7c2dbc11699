"""A drill's phases and their branches, and the schema of their tables. docs/writing-drills.md explains each key."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated

from devices.care import Drug, Enquiry, Milestone, Probe, Procedure
from devices.events import ADVANCED, SEQUENCE, Action
from devices.simulator.rhythms import NEVER_A_PULSE, RHYTHMS
from devices.simulator.therapy import PACING_MA
from devices.simulator.vitals import LIMITS, RATES_PER_MIN, Consciousness, Vital
from devices.toml_file import TomlTable
from devices.toml_schema import (
    ChoiceKey,
    EnumKey,
    FlagKey,
    Key,
    MembersKey,
    NumberKey,
    TablesKey,
    TextKey,
    plain_number,
    read_record,
    table_of,
)

LONGEST_PHASE_S = 3600
END = "end"  # where a branch or a phase leads to end the drill
LEAST_PULSE_MMHG = 8
ACTION_STEPS = (*SEQUENCE, Action.PULSE_CHECK, *ADVANCED, Action.CAUSE)
CARE_STEPS: tuple[StrEnum, ...] = tuple(
    step for step in (*Probe, *Enquiry, *Procedure, *Drug, *Milestone) if step not in ACTION_STEPS
)
ALL_STEPS = (*ACTION_STEPS, *CARE_STEPS)
TREATMENTS = (*Procedure, *Drug)

Mistake = tuple[str, str]  # a key that does not go with the others, and why


class PressureKey(Key):
    """A key that holds a blood pressure, as [systolic, diastolic]."""

    def read(self, table: TomlTable, name: str) -> tuple[float, float]:
        numbers = table.numbers(name, LIMITS[Vital.DIASTOLIC][0], LIMITS[Vital.SYSTOLIC][1])
        if len(numbers) != 2:
            table.refuse(name, "must be [systolic, diastolic], such as [120, 80]")
        if numbers[0] < max(numbers[1] + LEAST_PULSE_MMHG, LIMITS[Vital.SYSTOLIC][0]):
            least = LIMITS[Vital.SYSTOLIC][0]
            table.refuse(name, f"needs a systolic of {least} or more, and {LEAST_PULSE_MMHG} above the diastolic")
        if numbers[1] > LIMITS[Vital.DIASTOLIC][1]:
            table.refuse(name, f"needs a diastolic of {LIMITS[Vital.DIASTOLIC][1]} or less")
        return numbers[0], numbers[1]

    def write(self, name: str, value: Sequence[float]) -> dict[str, object]:
        return {name: [*map(plain_number, value)]}


@dataclass(frozen=True)
class Branch:
    """A way out of a phase. It is taken once all that it asks has held for `after_s`, or at the instructor's word."""

    to: Annotated[str, TextKey()]
    done: Annotated[tuple[StrEnum, ...], MembersKey(ALL_STEPS)] = ()  # all of these
    not_done: Annotated[tuple[StrEnum, ...], MembersKey(ALL_STEPS)] = ()  # any of these
    vital: Annotated[Vital | None, EnumKey(Vital)] = None
    below: Annotated[float | None, NumberKey(0, 300)] = None
    above: Annotated[float | None, NumberKey(0, 300)] = None
    after_s: Annotated[float, NumberKey(0, LONGEST_PHASE_S)] = 0
    instructor: Annotated[str, TextKey()] = ""  # the words on their button

    @property
    def is_automatic(self) -> bool:
        return bool(self.done or self.not_done or self.vital)

    def mistake(self) -> Mistake | None:
        if not (self.is_automatic or self.instructor.strip()):
            return "to", "is never taken: add `done`, `not_done`, `vital` or `instructor`"
        if self.not_done and not (self.after_s or self.done or self.vital):
            return "after_s", "is missing: say how long the team has"
        if self.not_done and set(self.not_done) <= set(self.done):
            return "not_done", "can never hold, since `done` asks for the same"
        if self.vital is None:
            return None if (self.below, self.above) == (None, None) else ("vital", "is missing")
        if (self.below, self.above) == (None, None):
            return "vital", "needs `below` or `above`"
        if self.above is not None and self.above >= LIMITS[self.vital][1]:
            return "above", f"can never hold, since {self.vital} is at most {LIMITS[self.vital][1]}"
        is_never_below = self.below is not None and self.below <= (self.above or 0)
        return ("below", f"can never hold: it must be more than {self.above or 0:g}") if is_never_below else None


@dataclass(frozen=True)
class DrillPhase:
    """One step of a drill."""

    seconds: Annotated[float, NumberKey(1, LONGEST_PHASE_S)]
    rhythm: Annotated[str | None, ChoiceKey(RHYTHMS)] = None  # None leaves it as it is
    cpr: Annotated[bool, FlagKey()] = True
    say: Annotated[str, TextKey()] = ""
    until_converted: Annotated[bool, FlagKey()] = False
    ask: Annotated[bool, FlagKey()] = False
    pulse: Annotated[bool | None, FlagKey()] = None  # None: there is one where no CPR is wanted
    shocks: Annotated[int, NumberKey(1, 10, is_whole=True)] = 1  # the fewest that can convert it
    until_pulse_check: Annotated[bool, FlagKey()] = False
    name: Annotated[str, TextKey()] = ""
    next: Annotated[str, TextKey()] = ""  # if it is not the one that follows in the file

    # How the patient is without treatment. None leaves a sign to the rhythm, or as it was.
    heart_rate: Annotated[float | None, NumberKey(*LIMITS[Vital.HEART_RATE])] = None
    bp: Annotated[tuple[float, float] | None, PressureKey()] = None
    spo2: Annotated[float | None, NumberKey(*LIMITS[Vital.SPO2])] = None
    breathing_rate: Annotated[float | None, NumberKey(*LIMITS[Vital.BREATHING])] = None
    etco2: Annotated[float | None, NumberKey(*LIMITS[Vital.ETCO2])] = None
    temperature_c: Annotated[float | None, NumberKey(*LIMITS[Vital.TEMPERATURE])] = None
    consciousness: Annotated[Consciousness | None, EnumKey(Consciousness)] = None
    over_s: Annotated[float, NumberKey(0, LONGEST_PHASE_S)] = 0
    unstable: Annotated[bool, FlagKey()] = False  # by symptoms, whatever the pressure

    # How they answer to it
    capture_ma: Annotated[float | None, NumberKey(1, PACING_MA[1] + 100)] = None
    resists: Annotated[tuple[StrEnum, ...], MembersKey(TREATMENTS)] = ()
    doses: Annotated[int, NumberKey(1, 10, is_whole=True)] = 1  # the fewest of a drug that can convert it
    branches: Annotated[tuple[Branch, ...], TablesKey(Branch)] = ()

    @property
    def has_pulse(self) -> bool:
        """Whether the patient has a pulse, if the rhythm allows one."""
        return (not self.cpr or self.bp is not None) if self.pulse is None else self.pulse

    @property
    def vitals(self) -> dict[Vital, float]:
        """The signs that it states."""
        systolic, diastolic = self.bp or (None, None)
        stated = (self.heart_rate, systolic, diastolic, self.spo2, self.breathing_rate, self.etco2, self.temperature_c)
        return {vital: value for vital, value in zip(Vital, stated, strict=True) if value is not None}

    @property
    def needs_vitals(self) -> bool:
        """Whether it has a key that means something only to a patient with vital signs."""
        asked = [step for branch in self.branches for step in (*branch.done, *branch.not_done)]
        branches_need = any(branch.vital for branch in self.branches) or any(step in CARE_STEPS for step in asked)
        answers = self.capture_ma or self.resists or self.doses > 1
        return bool(self.vitals or self.consciousness or self.unstable or answers or branches_need)

    def mistake(self) -> Mistake | None:
        return next(self._mistakes(), None)

    def _mistakes(self) -> Iterator[Mistake]:
        if self.pulse and self.rhythm in NEVER_A_PULSE:
            yield "pulse", "cannot be true in this rhythm"
        if self.ask and not self.rhythm:
            yield "rhythm", "is missing"
        if self.name.strip().lower() == END:
            yield "name", f"cannot be {END!r}, which ends the drill"
        if not self.has_pulse or self.rhythm in NEVER_A_PULSE:
            alive = {"bp": self.bp, "breathing_rate": self.breathing_rate, "unstable": self.unstable}
            alive["consciousness"] = self.consciousness not in (None, Consciousness.UNRESPONSIVE)
            yield from ((key, "is impossible with no pulse") for key, value in alive.items() if value)
        if self.rhythm and (why := self.impossible_rate(self.rhythm)):
            yield "heart_rate", why

    def impossible_rate(self, rhythm: str) -> str:
        """Why its heart rate cannot be that of this rhythm; empty if it can."""
        if self.heart_rate is None or rhythm == "torsades":
            return ""
        if rhythm not in RATES_PER_MIN:
            return f"is impossible in {rhythm}, which has no beats"
        low, high = RATES_PER_MIN[rhythm]
        return "" if low <= self.heart_rate <= high else f"is impossible in {rhythm}: it must be from {low} to {high}"


class PhasesKey(Key):
    """The key that holds a drill's phases. One that states a blood pressure wants no CPR, unless it says so."""

    def read(self, table: TomlTable, name: str) -> tuple[DrillPhase, ...]:
        return tuple(read_record(DrillPhase, one, cpr="bp" not in one) for one in table.tables(name))

    def write(self, name: str, value: Sequence[DrillPhase]) -> dict[str, object]:
        return {name: [{**table_of(one), **({"cpr": one.cpr} if one.bp else {})} for one in value]}
