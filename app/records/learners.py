"""A centre's learners, and who is meant by a name that somebody typed."""

import re
import secrets
import unicodedata
from collections import Counter
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from app.records.database import Records, open_records, records_path
from devices.errors import InputError

LONGEST_NAME = 100
LONGEST_IDENTIFIER = 45
LETTERS = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"  # none that is easily taken for another
JOINERS = "\u200c\u200d"  # which some scripts need, though they are invisible


class Alias(StrEnum):
    """What a learner is known by. Each that they ever had still leads to them."""

    NAME = "name"
    IDENTIFIER = "identifier"


class Learner(NamedTuple):
    """One person. Unless a person `is_listed` them, their identifier is one that cprscope made up."""

    id: int
    identifier: str
    name: str
    is_listed: bool


def tidy(text: str) -> str:
    """Text on one line, without the characters that cannot be seen."""
    shown = (
        one for one in " ".join(text.split()) if one in JOINERS or unicodedata.category(one) not in ("Cc", "Cf", "Cs")
    )
    return unicodedata.normalize("NFC", " ".join("".join(shown).split()))


def folded(text: str) -> str:
    """Text in a form that is the same whatever its letter case, spacing and encoding of accents."""
    return unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", tidy(text)).casefold()).replace("\u2019", "'")


def all_learners(records: Records) -> list[Learner]:
    rows = records.execute("SELECT id, identifier, name, is_listed FROM learners")
    return sorted(map(Learner._make, rows), key=lambda learner: (learner.name.casefold(), learner.identifier))


def labels_of(learners: Sequence[Learner]) -> dict[int, str]:
    """What to call each learner: their name, with their identifier where two share it."""
    counts = Counter(learner.name.casefold() for learner in learners)
    return {
        one.id: f"{one.name} ({one.identifier})" if counts[one.name.casefold()] > 1 else one.name for one in learners
    }


def known_labels() -> list[str]:
    """The learners' labels, to offer as a name is typed. There are none if the records cannot be read."""
    try:
        if not records_path().exists():
            return []
        with open_records() as records:
            return list(labels_of(all_learners(records)).values())
    except (InputError, OSError):
        return []


def known_as(records: Records, kind: Alias, text: str) -> list[Learner]:
    """The learners who have this name or identifier; or if none has it now, those who once had."""
    rows = records.execute(
        "SELECT learners.* FROM aliases JOIN learners ON id = learner WHERE kind = ? AND folded = ?",
        (kind, folded(text)),
    )
    found = list(map(Learner._make, rows))
    return [one for one in found if folded(one.name) == folded(text)] or found


def aliases_of(records: Records, kind: Alias, learner: int) -> set[str]:
    """Each name or identifier that a learner has had, folded."""
    rows = records.execute("SELECT folded FROM aliases WHERE kind = ? AND learner = ?", (kind, learner))
    return {text for (text,) in rows}


def meant_by(records: Records, typed: str) -> list[Learner]:
    """The learners whom a name, a label or an identifier may mean."""
    labelled = re.fullmatch(r".*\((.+)\)", tidy(typed))
    return (
        known_as(records, Alias.NAME, typed)
        or known_as(records, Alias.IDENTIFIER, typed)
        or (known_as(records, Alias.IDENTIFIER, labelled[1]) if labelled else [])
    )


def learner_for(records: Records, typed: str) -> int | None:
    """The learner whom a name, a label or an identifier means, who is added if new. None if it means nobody, or two."""
    if not tidy(typed):
        return None
    found = meant_by(records, typed)
    if len(found) > 1:
        return None
    return found[0].id if found else add_learner(records, tidy(typed)[:LONGEST_NAME])


def add_learner(records: Records, name: str, identifier: str = "") -> int:
    """Adds a learner. Raises InputError if they have no name, or another has their identifier."""
    own = tidy(identifier) or _made_up_identifier(records)
    _check(records, None, name, own)
    row = (own, tidy(name), bool(tidy(identifier)))
    added = records.execute("INSERT INTO learners (identifier, name, is_listed) VALUES (?, ?, ?)", row).lastrowid
    assert added is not None
    _remember(records, added, name, own)
    return added


def rename_learner(records: Records, learner: Learner, name: str, identifier: str) -> None:
    """Gives a learner another name or identifier. Raises InputError as `add_learner` does."""
    own = tidy(identifier) or learner.identifier
    _check(records, learner.id, name, own)
    row = (own, tidy(name), learner.is_listed or own != learner.identifier, learner.id)
    records.execute("UPDATE learners SET identifier = ?, name = ?, is_listed = ? WHERE id = ?", row)
    _remember(records, learner.id, name, own)


def merge_learners(records: Records, kept: Learner, other: Learner) -> None:
    """Makes two learners one, under the name of `kept`. A roster's identifier outranks a made-up one."""
    if kept.id == other.id:
        return
    for table in ("attempts", "aliases", "enrolments"):
        records.execute(f"UPDATE OR IGNORE {table} SET learner = ? WHERE learner = ?", (kept.id, other.id))
    records.execute("DELETE FROM learners WHERE id = ?", (other.id,))
    if other.is_listed and not kept.is_listed:
        rename_learner(records, kept, kept.name, other.identifier)


def _check(records: Records, own_id: int | None, name: str, identifier: str) -> None:
    if not 0 < len(tidy(name)) <= LONGEST_NAME:
        raise InputError("The name", f"it must have from 1 to {LONGEST_NAME} letters")
    if len(identifier) > LONGEST_IDENTIFIER:
        raise InputError("The identifier", f"it may have {LONGEST_IDENTIFIER} letters at most")
    for other in known_as(records, Alias.IDENTIFIER, identifier):
        if other.id != own_id and folded(other.identifier) == folded(identifier):
            raise InputError(identifier, f"this identifier belongs to {other.name}")


def _remember(records: Records, learner: int, name: str, identifier: str) -> None:
    records.execute("DELETE FROM aliases WHERE kind = ? AND folded = ?", (Alias.IDENTIFIER, folded(identifier)))
    rows = ((Alias.NAME, folded(name), learner), (Alias.IDENTIFIER, folded(identifier), learner))
    records.executemany("INSERT OR IGNORE INTO aliases VALUES (?, ?, ?)", rows)


def _made_up_identifier(records: Records) -> str:
    """A random one, so that two laptops do not give the same to different people."""
    while True:
        identifier = "-".join("".join(secrets.choice(LETTERS) for _ in range(4)) for _ in range(2))
        if not known_as(records, Alias.IDENTIFIER, identifier):
            return identifier
