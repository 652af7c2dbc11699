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
from devices.events import ADVANCED, Action, Mode
from devices.home import home
from devices.simulator.rhythms import PULSELESS, RHYTHMS
from devices.toml_file import TomlTable, find_toml, load_each, read_toml, tomls_in
from devices.toml_schema import (
    ChoiceKey,
    EnumKey,
    FlagKey,
    Key,
    NumberKey,
    TablesKey,
    TextKey,
    plain_number,
    read_record,
    table_of,
)

FORMAT_VERSION = 2
LONGEST_PHASE_S = 3600
HANDS = ("trainee", "simulated", "mechanical")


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

    @property
    def is_quiz(self) -> bool:
        return any(phase.ask for phase in self.phases)

    @property
    def needs_sensor(self) -> bool:
        """Whether a trainee gives the compressions."""
        return self.hands == "trainee" and not self.is_quiz

    def offers(self, action: Action) -> bool:
        """Whether this drill lets the team take this action."""
        return not self.is_quiz and (self.defibrillator is Mode.MANUAL or action not in ADVANCED)

    def mistake(self) -> tuple[str, str] | None:
        """A key that does not go with the others, and why."""
        return None if self.phases else ("phases", "is missing: add at least one [[phases]]")


def drill_files() -> dict[str, Path]:
    return tomls_in(resources.FOLDER / "drills", home() / "drills")


def all_drills() -> tuple[list[Drill], list[InputError]]:
    return load_each(drill_files(), load_drill)


def load_drill(name: str) -> Drill:
    """Reads a drill by its name or its path. Raises InputError for any mistake in it."""
    table = read_toml(find_toml(name, "drill", drill_files()))
    table.check_version(FORMAT_VERSION)
    drill = read_record(Drill, table, besides=("version",), name=name, title=table.path.stem)
    return drill if "defibrillator" in table else replace(drill, defibrillator=_usual_mode(drill.phases))


def drill_text(drill: Drill) -> str:
    """The file from which `load_drill` reads this drill."""
    keys = {"version": FORMAT_VERSION, **table_of(drill)}
    del keys["phases"]  # the library would write short ones inline, which is harder to edit
    phases = (f"\n[[phases]]\n{tomli_w.dumps(table_of(phase))}" for phase in drill.phases)
    return tomli_w.dumps(keys) + "".join(phases)


def _usual_mode(phases: Sequence[DrillPhase]) -> Mode:
    needs_a_shock = any(phase.rhythm and RHYTHMS[phase.rhythm].shockable and not phase.ask for phase in phases)
    return Mode.MANUAL if needs_a_shock else Mode.NONE
