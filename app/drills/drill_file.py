"""Drills: TOML files that instructors can copy and edit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

import tomli_w

import resources
from app.drills.phase import ACTION_STEPS, ALL_STEPS, CARE_STEPS, TREATMENTS, PhasesKey
from app.drills.phase import LONGEST_PHASE_S as LONGEST_PHASE_S
from app.drills.phase import DrillPhase as DrillPhase
from app.drills.ways import mistakes_in_ways
from app.resuscitation.algorithm import CAUSES
from app.resuscitation.guidelines import RATIOS, Target, custom_guideline, guideline_named, guidelines
from devices.care import ACCESSES, Enquiry, Milestone, Probe, Procedure
from devices.errors import InputError
from devices.events import ADVANCED, AED_STEPS, FIRST_STEPS, SEQUENCE, Action, Mode
from devices.home import home
from devices.simulator.rhythms import RHYTHMS
from devices.toml_file import TomlTable, find_toml, load_each, read_toml, tomls_in
from devices.toml_schema import (
    ChoiceKey,
    EnumKey,
    FlagKey,
    Key,
    MembersKey,
    NumberKey,
    TextKey,
    TextsKey,
    plain_number,
    read_record,
    table_of,
)

FORMAT_VERSION = 3
FIRST_TO_TREAT_CAUSES = 3  # in an earlier version the cause is only named, and the pulse returns by the clock
MOST_PHASES = 200
HANDS = ("trainee", "simulated", "mechanical")
WITH_VITALS = (Action.GIVE, Action.TASK, Action.PACE)  # which only such a drill offers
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
    phases: Annotated[tuple[DrillPhase, ...], PhasesKey()] = ()
    defibrillator: Annotated[Mode, EnumKey(Mode, is_always_written=True)] = Mode.NONE  # if omitted, set by the phases
    drugs: Annotated[bool, FlagKey()] = False
    cause: Annotated[str | None, ChoiceKey(CAUSES)] = None
    weight_kg: Annotated[float | None, NumberKey(2, 45)] = None
    temperature_c: Annotated[float | None, NumberKey(10, 44)] = None
    monitored: Annotated[bool, FlagKey()] = False
    defibrillator_after_s: Annotated[float, NumberKey(0, LONGEST_PHASE_S)] = 0
    lay: Annotated[bool, FlagKey()] = False
    reads_through_cpr: Annotated[bool, FlagKey()] = False
    required: Annotated[tuple[StrEnum, ...] | None, MembersKey(ALL_STEPS)] = None  # None: as the other keys imply
    checklist: Annotated[tuple[str, ...], TextsKey(MOST_CHECKLIST_ITEMS)] = ()
    group: Annotated[str, TextKey()] = ""  # in the list of drills
    briefing: Annotated[str, TextKey()] = ""  # what the team is told beforehand, in an exam too

    # A patient with vital signs
    vitals: Annotated[bool, FlagKey()] = False  # if false, it still has them where another key needs them
    free_form: Annotated[bool, FlagKey()] = False
    attached: Annotated[tuple[StrEnum, ...], MembersKey((*Probe, *ACCESSES, Procedure.OXYGEN))] = ()
    treats_cause: Annotated[bool, FlagKey()] = False  # if omitted, set by the version
    treated_by: Annotated[tuple[StrEnum, ...], MembersKey((*TREATMENTS, Milestone.BREATHS))] = ()
    history: Annotated[str, TextKey()] = ""
    examination: Annotated[str, TextKey()] = ""
    twelve_lead: Annotated[str, TextKey()] = ""
    blood_gas: Annotated[str, TextKey()] = ""
    ultrasound: Annotated[str, TextKey()] = ""

    @cached_property
    def has_vitals(self) -> bool:
        """Whether its patient has vital signs, and its team all the treatments."""
        asks = self.vitals or self.free_form or self.attached or self.treats_cause or self.treated_by or self.care_steps
        return bool(asks or any(self.findings.values()) or any(phase.needs_vitals for phase in self.phases))

    @property
    def findings(self) -> dict[Enquiry, str]:
        """Its own answers to the team. An empty one is left to the cause."""
        texts = (self.history, self.examination, self.twelve_lead, self.blood_gas, self.ultrasound)
        return dict(zip(Enquiry, texts, strict=True))

    @property
    def care_steps(self) -> tuple[StrEnum, ...]:
        """Its required steps that are not among `steps`, and that are not done for the team."""
        return tuple(step for step in self.required or () if step in CARE_STEPS and step not in self.attached)

    @property
    def is_lay(self) -> bool:
        """Whether its rescuer has no monitor, and so sees no ECG."""
        return (self.lay or self.defibrillator is Mode.AED) and not self.is_quiz

    @property
    def steps(self) -> tuple[Action, ...]:
        """The steps without which it is not passed, if they fall due."""
        if self.required is not None:
            return tuple(Action(step) for step in self.required if step in ACTION_STEPS)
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

    @property
    def is_cpr_alone(self) -> bool:
        """Whether a trainee compresses with no defibrillator, so that nothing is to be said of the rhythm."""
        return self.needs_sensor and self.defibrillator is Mode.NONE

    def offers(self, action: Action) -> bool:
        """Whether this drill lets the team take this action."""
        if self.is_quiz:
            return False
        if action is Action.BREATH:
            return bool(RATIOS[self.ratio]) or self.defibrillator is Mode.MANUAL
        if action in WITH_VITALS:
            return self.has_vitals
        if action is Action.SYNC:
            return self.defibrillator is Mode.MANUAL
        if action is Action.ARRIVE:
            return bool(self.defibrillator_after_s)
        if action in SEQUENCE:
            return action in self.steps
        return self.defibrillator is Mode.MANUAL or action not in ADVANCED

    def mistake(self) -> tuple[str, str] | None:
        """A key that does not go with the others, and why."""
        if not self.phases:
            return "phases", "is missing: add at least one [[phases]]"
        if len(self.phases) > MOST_PHASES and any(phase.name or phase.next or phase.branches for phase in self.phases):
            return "phases", f"may hold {MOST_PHASES} at most, in a drill that branches"
        if self.shuffle and any(phase.next or phase.branches for phase in self.phases):
            return "shuffle", "cannot be true in a drill that branches"
        if not self.cause and (self.treats_cause or self.treated_by):
            return "cause", "is missing: say what is to be treated"
        return next(mistakes_in_ways(self.phases), None)

    def needless_key(self) -> tuple[str, str] | None:
        """A key that asks for what the drill's defibrillator or its cause rules out, and why."""
        if self.has_vitals and (self.defibrillator is not Mode.MANUAL or self.is_quiz):
            return "defibrillator", 'must be "manual" for a patient with vital signs, and the drill no quiz'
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
    return drill_in(read_toml(find_toml(name, "drill", drill_files())), name)


def drill_in(table: TomlTable, name: str) -> Drill:
    """The drill that a file's table holds. Raises InputError for any mistake in it."""
    table.check_version(FORMAT_VERSION)
    drill = read_record(Drill, table, besides=("version",), name=name, title=table.path.stem)
    if "defibrillator" not in table and not drill.lay:
        drill = replace(drill, defibrillator=Mode.MANUAL if drill.has_vitals else _usual_mode(drill.phases))
    is_new = drill.has_vitals or table.number("version", default=1) >= FIRST_TO_TREAT_CAUSES
    if "treats_cause" not in table and drill.cause and is_new and drill.defibrillator is Mode.MANUAL:
        drill = replace(drill, treats_cause=True)
    if needless := drill.needless_key():
        table.refuse(*needless)
    return _with_a_weight(drill)


def drill_text(drill: Drill) -> str:
    """The file from which `load_drill` reads this drill."""
    keys = {"version": FORMAT_VERSION, **table_of(drill)}
    return _text_of(keys | ({"treats_cause": drill.treats_cause} if drill.cause else {}), "phases", "phases.branches")


def _text_of(keys: Mapping[str, Any], *lists: str) -> str:
    """A table, and then each of the tables in its list. The library would write those inline, which is hard to edit."""
    name = lists[0].rpartition(".")[2] if lists else ""
    own = tomli_w.dumps({key: value for key, value in keys.items() if key != name})
    return own + "".join(f"\n[[{lists[0]}]]\n{_text_of(one, *lists[1:])}" for one in keys.get(name, ()))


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
