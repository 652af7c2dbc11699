"""Drills: TOML files that instructors can copy and edit."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import resources
from app.resuscitation.algorithm import CAUSES
from app.resuscitation.guidelines import RATIOS, Target, custom_guideline, guidelines
from devices.errors import InputError
from devices.events import Mode
from devices.home import home
from devices.simulator.rhythms import PULSELESS, RHYTHMS
from devices.toml_file import TomlTable, find_toml, load_each, read_toml, tomls_in

FORMAT_VERSION = 2
LONGEST_PHASE_S = 3600
HANDS = ("trainee", "simulated", "mechanical")


@dataclass(frozen=True)
class DrillPhase:
    """One step of a drill. docs/drills.md gives the meaning of each key."""

    seconds: float
    rhythm: str | None  # None leaves it as it is
    cpr: bool
    say: str
    until_converted: bool
    ask: bool
    pulse: bool | None = None  # None: there is one where no CPR is wanted
    shocks: int = 1  # that it takes, at the least
    until_pulse_check: bool = False

    @property
    def has_pulse(self) -> bool:
        """If its rhythm can have one."""
        return not self.cpr if self.pulse is None else self.pulse


@dataclass(frozen=True)
class Drill:
    """A drill as its file describes it."""

    name: str
    title: str
    description: str
    guideline: str
    ratio: str
    hands: str
    artifact_mv: float
    exam: bool
    shuffle: bool
    phases: tuple[DrillPhase, ...]
    defibrillator: Mode = Mode.NONE
    drugs: bool = False
    cause: str | None = None
    weight_kg: float | None = None

    @property
    def is_quiz(self) -> bool:
        return any(phase.ask for phase in self.phases)


def drill_files() -> dict[str, Path]:
    return tomls_in(resources.FOLDER / "drills", home() / "drills")


def all_drills() -> tuple[list[Drill], list[InputError]]:
    return load_each(drill_files(), load_drill)


def load_drill(name: str) -> Drill:
    table = read_toml(find_toml(name, "drill", drill_files()))
    table.check_version(FORMAT_VERSION)
    table.allow(
        *("version", "title", "description", "guideline", "depth_mm", "rate_per_min", "ratio"),
        *("hands", "artifact_mv", "exam", "shuffle", "phases"),
        *("defibrillator", "drugs", "cause", "weight_kg"),
    )
    if not (phases := tuple(map(_phase, table.tables("phases")))):
        table.refuse("phases", "is missing: add at least one [[phases]]")
    return Drill(
        name=name,
        title=table.text("title", table.path.stem),
        description=table.text("description", ""),
        guideline=_guideline(table),
        ratio=table.choice("ratio", RATIOS, "continuous"),
        hands=table.choice("hands", HANDS, "trainee"),
        artifact_mv=table.number("artifact_mv", 0, 5, 0.6),
        exam=table.flag("exam"),
        shuffle=table.flag("shuffle"),
        phases=phases,
        defibrillator=Mode(table.choice("defibrillator", list(Mode), _usual_mode(phases))),
        drugs=table.flag("drugs"),
        cause=table.choice("cause", CAUSES) if "cause" in table else None,
        weight_kg=table.number("weight_kg", 2, 45) if "weight_kg" in table else None,
    )


def _usual_mode(phases: Sequence[DrillPhase]) -> Mode:
    needs_a_shock = any(phase.rhythm and RHYTHMS[phase.rhythm].shockable and not phase.ask for phase in phases)
    return Mode.MANUAL if needs_a_shock else Mode.NONE


def _guideline(table: TomlTable) -> str:
    named = guidelines()[table.choice("guideline", guidelines(), "adult")]
    if "depth_mm" not in table and "rate_per_min" not in table:
        return named.name
    depth_mm = Target(*table.range("depth_mm", 15, 90, named.depth_mm))
    rate_per_min = Target(*table.range("rate_per_min", 50, 200, named.rate_per_min))
    return custom_guideline(depth_mm, rate_per_min).name


def _phase(table: TomlTable) -> DrillPhase:
    table.allow("seconds", "rhythm", "cpr", "say", "until_converted", "ask", "pulse", "shocks", "until_pulse_check")
    if table.flag("pulse") and "rhythm" in table and table.choice("rhythm", RHYTHMS) in PULSELESS:
        table.refuse("pulse", "cannot be true in this rhythm")
    return DrillPhase(
        seconds=table.number("seconds", 1, LONGEST_PHASE_S),
        rhythm=table.choice("rhythm", RHYTHMS) if "rhythm" in table or table.flag("ask") else None,
        cpr=table.flag("cpr", True),
        say=table.text("say", ""),
        until_converted=table.flag("until_converted"),
        ask=table.flag("ask"),
        pulse=table.flag("pulse") if "pulse" in table else None,
        shocks=round(table.number("shocks", 1, 10, 1)),
        until_pulse_check=table.flag("until_pulse_check"),
    )
