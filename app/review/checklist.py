"""A drill's checklist, which an assessor fills in during the drill or after it."""

from datetime import datetime
from pathlib import Path
from typing import Any

from app.review.assessor import DEPTH, FACT, Entries, Overrule, Tick
from app.review.standing import lacks_depth
from devices.errors import InputError
from devices.sessions.library import extend_fact
from devices.sessions.reader import SessionRecording


def items_of(facts: dict[str, Any]) -> list[str]:
    """What an assessor can give their word on: the drill's own list, and whatever the program could not see."""
    basis = (facts.get("result") or {}).get("basis", {})
    return [*facts.get("checklist", ()), *([DEPTH] if lacks_depth(facts) else []), *basis.get("missed_steps", ())]


class Checklist:
    """The items of one session, and the entries on them. Each entry is saved in the session at once.

    Without `facts`, they are read from the session. Any trouble with its file raises InputError.
    """

    def __init__(self, path: Path, facts: dict[str, Any] | None = None) -> None:
        self.path = path
        self.facts = SessionRecording(path).facts if facts is None else facts

    @property
    def items(self) -> list[str]:
        return items_of(self.facts)

    @property
    def entries(self) -> Entries:
        return Entries.from_facts(self.facts)

    def word_on(self, item: str) -> bool | None:
        tick = self.entries.standing.get(item)
        return tick.is_done if tick else None

    def tick(self, item: str, is_done: bool | None, by: str) -> None:
        """Enters whether an item was done. Saying the same again adds nothing."""
        if is_done is not self.word_on(item):
            self._add(Tick(_now(), by, item, is_done))

    def overrule(self, passed: bool | None, reason: str, by: str) -> None:
        """Enters the assessor's own decision, or with None takes it back."""
        if not (reason.strip() and by.strip()):
            raise InputError("The result stands", "to overrule it, give your name and a reason")
        self._add(Overrule(_now(), by.strip(), " ".join(reason.split()), passed))

    def _add(self, entry: Tick | Overrule) -> None:
        self.facts[FACT] = extend_fact(self.path, FACT, [entry._asdict()])


def _now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")
