"""What each key of a drill holds while it is edited. It is taken from the file's own schema."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from typing import Any, NamedTuple

from app.drills.drill_file import Drill, TargetsKey
from app.drills.phase import Branch, DrillPhase, PressureKey
from app.resuscitation.guidelines import guidelines
from devices.toml_schema import (
    ChoiceKey,
    EnumKey,
    FlagKey,
    MembersKey,
    NumberKey,
    TextKey,
    TextsKey,
    keys_of,
    plain_number,
)

LINKS = ("to", "next")
FLAGS_WITH_A_USUAL = ("pulse", "treats_cause")  # which, if left out, depend on other keys
NUMBER = re.compile(r"-?(\d{1,12}\.?|\d{0,12}\.\d+)(e-\d+)?")
DECIMAL_COMMA = re.compile(r",(?=\d\d?$)")  # and not that of 1,200


class Holds(Enum):
    """The kinds of value. Numbers and lines are kept as they were typed, so that a wrong one is not lost."""

    TEXT = auto()
    LINES = auto()
    NUMBER = auto()
    PAIR = auto()
    FLAG = auto()
    CHOICE = auto()
    MEMBERS = auto()
    LINK = auto()  # a phase's identifier, or else a name that no phase had


class Slot(NamedTuple):
    """One key: its kind, the value that it has if it is left out, and what it may be."""

    holds: Holds
    default: Any = None
    choices: tuple[str | bool, ...] = ()

    def typed(self, stored: Any) -> Any:
        """A file's value, as the editor keeps it."""
        match self.holds:
            case Holds.NUMBER:
                return str(stored)
            case Holds.PAIR:
                return [*map(str, stored)]
            case Holds.LINES:
                return "\n".join(stored)
        return stored

    def stored(self, typed: Any) -> Any:
        """The value for a file, or None to leave it out. What is no number stays text, for the reader to refuse."""
        if isinstance(typed, str) and not typed.strip():
            return None
        match self.holds:
            case Holds.NUMBER:
                return _number(typed)
            case Holds.PAIR:
                return [*map(_number, typed)] if "".join(typed).strip() else None
            case Holds.LINES:
                return typed.splitlines()
        return typed

    def can_hold(self, value: object) -> bool:
        match self.holds:
            case Holds.FLAG:
                return isinstance(value, bool)
            case Holds.CHOICE:
                return value in self.choices
            case Holds.MEMBERS:
                return isinstance(value, list) and all(one in self.choices for one in value)
            case Holds.PAIR:
                return isinstance(value, list) and [*map(type, value)] == [str, str]
            case Holds.LINK:
                return isinstance(value, int | str)
        return isinstance(value, str)


def _number(typed: str) -> float | str:
    text = DECIMAL_COMMA.sub(".", typed.strip())
    return plain_number(float(text)) if NUMBER.fullmatch(text) else typed


def _slots_of(kind: type) -> Iterator[tuple[str, Slot]]:
    for field, key in keys_of(kind):
        name = field.name
        default = field.default if isinstance(field.default, str | float | int) else None
        match key:
            case TextKey():
                yield name, Slot(Holds.LINK if name in LINKS else Holds.TEXT)
            case TextsKey():
                yield name, Slot(Holds.LINES)
            case NumberKey():
                yield name, Slot(Holds.NUMBER, default)
            case PressureKey():
                yield name, Slot(Holds.PAIR)
            case FlagKey() if name in FLAGS_WITH_A_USUAL:
                yield name, Slot(Holds.CHOICE, None, (True, False))
            case FlagKey():
                yield name, Slot(Holds.FLAG, default)
            case ChoiceKey():
                yield name, Slot(Holds.CHOICE, default, tuple(key.choices))
            case EnumKey():
                yield name, Slot(Holds.CHOICE, default and str(default), tuple(map(str, key.kind)))
            case MembersKey():
                yield name, Slot(Holds.MEMBERS, None, tuple(map(str, key.members)))
            case TargetsKey():
                yield name, Slot(Holds.CHOICE, default, tuple(guidelines()))
                yield from ((other, Slot(Holds.PAIR)) for other in key.names(name)[1:])


DRILL_SLOTS = dict(_slots_of(Drill))
PHASE_SLOTS = dict(_slots_of(DrillPhase))
BRANCH_SLOTS = dict(_slots_of(Branch))
