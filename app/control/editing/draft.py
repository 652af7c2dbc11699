"""A drill while it is edited. It holds whatever was typed, right or wrong."""

import copy
import secrets
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

from app.control.editing.slots import BRANCH_SLOTS, DRILL_SLOTS, LINKS, PHASE_SLOTS, Slot
from app.drills.drill_file import FORMAT_VERSION, Drill, drill_text
from app.drills.phase import END, DrillPhase
from app.drills.ways import number_of
from app.wording.drill_fields import REMOVED, UNNAMED_PHASE
from devices.events import Mode
from devices.simulator.rhythms import NEVER_A_PULSE

Keys = dict[str, Any]
NEW_PHASE_S = 120


class Place(NamedTuple):
    """A key of the drill, of one of its phases, or of one of that phase's branches. Both count from 0."""

    key: str
    phase: int | None = None
    branch: int | None = None

    @property
    def slot(self) -> Slot:
        return self.slots[self.key]

    @property
    def slots(self) -> Mapping[str, Slot]:
        return DRILL_SLOTS if self.phase is None else PHASE_SLOTS if self.branch is None else BRANCH_SLOTS


@dataclass
class DraftPhase:
    """Branches lead to its `identifier`, so they follow it whatever it is named and wherever it is moved."""

    identifier: int
    keys: Keys
    branches: list[Keys] = field(default_factory=list)


@dataclass
class DrillDraft:
    """A drill's keys and phases, and where they came from."""

    keys: Keys
    phases: list[DraftPhase]
    file: str = ""  # the name of one's own file that it is to replace
    digest: str = ""  # of that file, when it was read
    comments: str = ""  # that somebody wrote in the file by hand
    token: str = field(default_factory=lambda: secrets.token_hex(6))  # under which it is kept unfinished

    @classmethod
    def of(cls, drill: Drill) -> "DrillDraft":
        table = tomllib.loads(drill_text(drill))  # which spells out all that an older version implied
        phases = [
            DraftPhase(number, _typed(one, PHASE_SLOTS), [_typed(way, BRANCH_SLOTS) for way in one.get("branches", ())])
            for number, one in enumerate(table["phases"])
        ]
        draft = cls(_typed(table, DRILL_SLOTS), phases)
        for keys, link in draft._links():
            number = number_of(keys[link], drill.phases)
            keys[link] = "" if number is None else END if number == len(phases) else number
        return draft

    @property
    def title(self) -> str:
        return " ".join(self.keys.get("title", "").split())

    @property
    def content(self) -> object:
        """A copy of all that can be edited, by which to tell whether any of it has been."""
        return copy.deepcopy((self.keys, self.phases))

    def get(self, place: Place) -> Any:
        """What was entered; None if nothing was. A box or a list that follows other keys gives what they imply."""
        keys = self._keys_at(place)
        if place.key == "cpr":
            return keys.get("cpr", "bp" not in _stored(keys, PHASE_SLOTS))
        if place.key == "required" and "required" not in keys:
            return self._implied_steps()
        return keys.get(place.key)

    def set(self, place: Place, value: Any) -> None:
        keys = self._keys_at(place)
        if value in (None, ""):
            keys.pop(place.key, None)
        else:
            keys[place.key] = value
        if place.key == "rhythm" and value in NEVER_A_PULSE and not keys.get("ask"):
            keys.pop("cpr", None)  # or a patient in VF would be left needing none

    def add_phase(self, after: int, is_copy: bool = False) -> int:
        """Adds a phase, and returns its place. A new one needs CPR if the one before it does."""
        before = self.phases[after]
        keys = {"seconds": str(NEW_PHASE_S)} | ({} if self.get(Place("cpr", after)) else {"cpr": False})
        phase = copy.deepcopy(before) if is_copy else DraftPhase(0, keys)
        phase.identifier = max(one.identifier for one in self.phases) + 1
        phase.keys.pop("name", None)
        self.phases.insert(after + 1, phase)
        return after + 1

    def remove_phase(self, number: int) -> None:
        """Whatever led there then leads nowhere, which is a mistake until the writer says where else. One must stay."""
        if len(self.phases) > 1:
            name = self._names()[identifier := self.phases[number].identifier]
            del self.phases[number]
            for keys, link in self._links():
                if keys[link] == identifier:
                    keys[link] = REMOVED.format(name)

    def move_phase(self, number: int, by: int) -> int:
        place = min(max(number + by, 0), len(self.phases) - 1)
        self.phases.insert(place, self.phases.pop(number))
        return place

    def add_branch(self, number: int) -> None:
        following = self.phases[number + 1 : number + 2]
        self.phases[number].branches.append({"to": following[0].identifier if following else END})

    def remove_branch(self, number: int, branch: int) -> None:
        del self.phases[number].branches[branch]

    def raise_branch(self, number: int, branch: int) -> None:
        """Puts a branch before the one above it. Of two that hold, the first is taken."""
        branches = self.phases[number].branches
        branches.insert(max(branch - 1, 0), branches.pop(branch))

    def reached(self) -> list[int]:
        """The places of the phases to which some way leads from the first."""
        places = {phase.identifier: number for number, phase in enumerate(self.phases)}
        found = [0]
        for number in found:  # which grows as it is read
            phase = self.phases[number]
            ways = [places.get(keys.get("to", END)) for keys in phase.branches]
            ways.append(places.get(phase.keys["next"]) if phase.keys.get("next", "") != "" else number + 1)
            found += {way for way in ways if way is not None and way < len(self.phases) and way not in found}
        return found

    def table(self) -> Keys:
        """What its file would hold."""
        names = self._names()
        led_to = {keys[link] for keys, link in self._links()}

        def linked(keys: Keys, slots: Mapping[str, Slot]) -> Keys:
            return _stored(keys | {link: names.get(keys[link], keys[link]) for link in LINKS if link in keys}, slots)

        phases = [
            linked(one.keys, PHASE_SLOTS)
            | ({"name": names[one.identifier]} if one.identifier in led_to else {})
            | {"branches": [linked(branch, BRANCH_SLOTS) for branch in one.branches]}
            for one in self.phases
        ]
        own = _stored(self.keys, DRILL_SLOTS)
        if "cause" not in own:
            own.pop("treats_cause", None)
        return own | {"version": FORMAT_VERSION, "title": self.title, "phases": phases}

    def _names(self) -> dict[int, str]:
        """Each phase's name, by its identifier. One that has none gets one that is free."""
        taken = {one.keys.get("name", "").strip().lower() for one in self.phases}
        names = {}
        for number, phase in enumerate(self.phases, 1):
            if not (name := phase.keys.get("name", "")).strip():
                name = next(one for one in map(UNNAMED_PHASE.format, count(number)) if one.lower() not in taken)
                taken.add(name.lower())
            names[phase.identifier] = name
        return names

    def _links(self) -> Iterator[tuple[Keys, str]]:
        holders = (keys for phase in self.phases for keys in (phase.keys, *phase.branches))
        return ((keys, link) for keys in holders for link in LINKS if link in keys)

    def _keys_at(self, place: Place) -> Keys:
        if place.phase is None:
            return self.keys
        phase = self.phases[place.phase]
        return phase.keys if place.branch is None else phase.branches[place.branch]

    def _implied_steps(self) -> list[str]:
        feels = DrillPhase(1, until_pulse_check=any(one.keys.get("until_pulse_check") for one in self.phases))
        mode = Mode(self.keys.get("defibrillator", Mode.NONE))
        drugs, cause = self.keys.get("drugs", False), self.keys.get("cause")
        return [*map(str, Drill("", "", phases=(feels,), defibrillator=mode, drugs=drugs, cause=cause).steps)]


def _typed(table: Keys, slots: Mapping[str, Slot]) -> Keys:
    return {key: slots[key].typed(value) for key, value in table.items() if key in slots}


def _stored(keys: Keys, slots: Mapping[str, Slot]) -> Keys:
    return {key: stored for key, value in keys.items() if (stored := slots[key].stored(value)) is not None}
