"""Drills: TOML files that instructors can copy and edit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

import tomli_w

import resources
from app.resuscitation.algorithm import CAUSES
from app.resuscitation.guidelines import RATIOS, Target, custom_guideline, guideline_named, guidelines
from devices.errors import InputError
from devices.events import ADVANCED, AED_STEPS, FIRST_STEPS, SEQUENCE, Action, Mode
from devices.home import home
from devices.simulator.rhythms import PULSELESS, RHYTHMS
from devices.toml_file import TomlTable, find_toml, load_each, read_toml, tomls_in
from devices.toml_schema import (
    ChoiceKey,
    EnumKey,
    FlagKey,
    Key,
    MembersKey,
    NumberKey,
    TablesKey,
    TextKey,
    TextsKey,
    plain_number,
    read_record,
    table_of,
)

FORMAT_VERSION = 3
LONGEST_PHASE_S = 3600
HANDS = ("trainee", "simulated", "mechanical")
REQUIRABLE = (*SEQUENCE, Action.PULSE_CHECK, *ADVANCED, Action.CAUSE)
MOST_CHECKLIST_ITEMS = 20


class TargetsKey(Key):
    """The keys that set a drill's targets: a group of patients, and any ranges of the drill's own.

    Together they are read as the name of a guideline.
    """

    def names(self, name: str) -> tuple[str, ...]:
        return (name, "depth_mm", "rate_per_min")

    def read(self, table: TomlTable, name: str) -> str:
        named = guidelines()[table.choice(name, guidelines(), "adult")]
        if "depth_mm" not in table and "rate_per_min" not in table:
            return named.name
        depth_mm = Target(*table.range("depth_mm", 15, 90, named.depth_mm))
        rate_per_min = Target(*table.range("rate_per_min", 50, 200, named.rate_per_min))
        return custom_guideline(depth_mm, rate_per_min, named.group).name

    def write(self, name: str, value: str) -> dict[str, object]:
        if value in guidelines():
            return {name: value}
        custom = guideline_named(value)
        return {
            name: custom.group,
            "depth_mm": [*map(plain_number, custom.depth_mm)],
            "rate_per_min": [*map(plain_number, custom.rate_per_min)],
        }


@dataclass(frozen=True)
class DrillPhase:
    """One step of a drill, and the schema of its table. docs/drills.md gives the meaning of each key."""

    seconds: Annotated[float, NumberKey(1, LONGEST_PHASE_S)]
    rhythm: Annotated[str | None, ChoiceKey(RHYTHMS)] = None  # None leaves it as it is
    cpr: Annotated[bool, FlagKey()] = True
    say: Annotated[str, TextKey()] = ""
    until_converted: Annotated[bool, FlagKey()] = False
    ask: Annotated[bool, FlagKey()] = False
    pulse: Annotated[bool | None, FlagKey()] = None  # None: there is one where no CPR is wanted
    shocks: Annotated[int, NumberKey(1, 10, is_whole=True)] = 1  # the fewest that can convert it
    until_pulse_check: Annotated[bool, FlagKey()] = False

    @property
    def has_pulse(self) -> bool:
        """Whether the patient has a pulse, if the rhythm allows one."""
        return not self.cpr if self.pulse is None else self.pulse

    def mistake(self) -> tuple[str, str] | None:
        """A key that does not go with the others, and why."""
        if self.pulse and self.rhythm in PULSELESS:
            return "pulse", "cannot be true in this rhythm"
        return ("rhythm", "is missing") if self.ask and not self.rhythm else None


@dataclass(frozen=True)
class Drill:
    """A drill, and the schema of its file."""

    name: str  # by which it was asked for
    title: Annotated[str, TextKey()]
    description: Annotated[str, TextKey()] = ""
    guideline: Annotated[str, TargetsKey()] = "adult"
    ratio: Annotated[str, ChoiceKey(RATIOS)] = "continuous"
    hands: Annotated[str, ChoiceKey(HANDS)] = "trainee"
    artifact_mv: Annotated[float, NumberKey(0, 5)] = 0.6
    exam: Annotated[bool, FlagKey()] = False
    shuffle: Annotated[bool, FlagKey()] = False
    phases: Annotated[tuple[DrillPhase, ...], TablesKey(DrillPhase)] = ()
    defibrillator: Annotated[Mode, EnumKey(Mode, is_always_written=True)] = Mode.NONE  # if omitted, set by the phases
    drugs: Annotated[bool, FlagKey()] = False
    cause: Annotated[str | None, ChoiceKey(CAUSES)] = None
    weight_kg: Annotated[float | None, NumberKey(2, 45)] = None
    temperature_c: Annotated[float | None, NumberKey(10, 44)] = None
    monitored: Annotated[bool, FlagKey()] = False
    defibrillator_after_s: Annotated[float, NumberKey(0, LONGEST_PHASE_S)] = 0
    lay: Annotated[bool, FlagKey()] = False
    reads_through_cpr: Annotated[bool, FlagKey()] = False
    required: Annotated[tuple[Action, ...] | None, MembersKey(REQUIRABLE)] = None  # None: as the other keys imply
    checklist: Annotated[tuple[str, ...], TextsKey(MOST_CHECKLIST_ITEMS)] = ()

    @property
    def is_lay(self) -> bool:
        """Whether its rescuer has no monitor, and so sees no ECG."""
        return (self.lay or self.defibrillator is Mode.AED) and not self.is_quiz

    @property
    def steps(self) -> tuple[Action, ...]:
        """The steps without which it is not passed, if they fall due."""
        if self.required is not None:
            return self.required
        implied = {
            Action.PULSE_CHECK: any(phase.until_pulse_check for phase in self.phases),
            Action.ADRENALINE: self.drugs,
            Action.AMIODARONE: self.drugs,
            Action.CAUSE: self.cause is not None,
        }
        return tuple(step for step, is_implied in implied.items() if is_implied and self.defibrillator is Mode.MANUAL)

    @property
    def has_first_steps(self) -> bool:
        return any(step in FIRST_STEPS for step in self.steps)

    @property
    def is_quiz(self) -> bool:
        return any(phase.ask for phase in self.phases)

    @property
    def needs_sensor(self) -> bool:
        """Whether a trainee gives the compressions."""
        return self.hands == "trainee" and not self.is_quiz

    def offers(self, action: Action) -> bool:
        """Whether this drill lets the team take this action."""
        if self.is_quiz:
            return False
        if action is Action.BREATH:
            return bool(RATIOS[self.ratio]) or self.defibrillator is Mode.MANUAL
        if action is Action.ARRIVE:
            return bool(self.defibrillator_after_s)
        if action in SEQUENCE:
            return action in self.steps
        return self.defibrillator is Mode.MANUAL or action not in ADVANCED

    def mistake(self) -> tuple[str, str] | None:
        """A key that does not go with the others, and why."""
        return None if self.phases else ("phases", "is missing: add at least one [[phases]]")

    def needless_key(self) -> tuple[str, str] | None:
        """A key that asks for what the drill's defibrillator or its cause rules out, and why."""
        if self.lay and self.defibrillator is Mode.MANUAL:
            return "lay", 'needs `defibrillator = "aed"` or `"none"`, since a lay rescuer reads no ECG'
        if self.defibrillator_after_s and self.defibrillator is Mode.NONE:
            return "defibrillator_after_s", "needs a `defibrillator`"
        for step in self.steps:
            if step in AED_STEPS and self.defibrillator is not Mode.AED:
                return "required", f'has {step}, which needs `defibrillator = "aed"`'
            if step in (*ADVANCED, Action.CAUSE, Action.PULSE_CHECK) and self.defibrillator is not Mode.MANUAL:
                return "required", f'has {step}, which needs `defibrillator = "manual"`'
            if step is Action.CAUSE and not self.cause:
                return "required", "has cause, but the drill has no `cause`"
        return None


def drill_files() -> dict[str, Path]:
    return tomls_in(resources.FOLDER / "drills", home() / "drills")


def all_drills() -> tuple[list[Drill], list[InputError]]:
    return load_each(drill_files(), load_drill)


def load_drill(name: str) -> Drill:
    """Reads a drill by its name or its path. Raises InputError for any mistake in it."""
    table = read_toml(find_toml(name, "drill", drill_files()))
    table.check_version(FORMAT_VERSION)
    drill = read_record(Drill, table, besides=("version",), name=name, title=table.path.stem)
    if "defibrillator" not in table and not drill.lay:
        drill = replace(drill, defibrillator=_usual_mode(drill.phases))
    if needless := drill.needless_key():
        table.refuse(*needless)
    return _with_a_weight(drill)


def drill_text(drill: Drill) -> str:
    """The file from which `load_drill` reads this drill."""
    keys = {"version": FORMAT_VERSION, **table_of(drill)}
    del keys["phases"]  # the library would write short ones inline, which is harder to edit
    phases = (f"\n[[phases]]\n{tomli_w.dumps(table_of(phase))}" for phase in drill.phases)
    return tomli_w.dumps(keys) + "".join(phases)


def _with_a_weight(drill: Drill) -> Drill:
    """A child who can be shocked needs a weight, or an adult's energy would be right. The team is told a usual one."""
    usual_kg = guideline_named(drill.guideline).usual_weight_kg
    if drill.weight_kg or not usual_kg or drill.defibrillator is not Mode.MANUAL:
        return drill
    told = f"The patient weighs about {usual_kg:g} kg."
    phases = tuple(replace(phase, say=f"{phase.say} {told}".strip()) for phase in drill.phases)
    return replace(drill, weight_kg=usual_kg, phases=phases)


def _usual_mode(phases: Sequence[DrillPhase]) -> Mode:
    needs_a_shock = any(phase.rhythm and RHYTHMS[phase.rhythm].shockable and not phase.ask for phase in phases)
    return Mode.MANUAL if needs_a_shock else Mode.NONE
