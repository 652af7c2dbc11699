"""Takes a roster's people into the records, without making two of anyone."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from app.records.database import Records
from app.records.learners import Alias, Learner, add_learner, aliases_of, folded, known_as, rename_learner
from app.records.roster_file import RosterRow
from devices.errors import InputError


class Imported(NamedTuple):
    """The learners of a roster, and how many of them were new."""

    learners: list[int]
    added: int


def import_roster(records: Records, people: Sequence[RosterRow]) -> Imported:
    """Adds those who are new. One who was known only by name gets the roster's identifier.

    Raises InputError if an identifier is known under another name, since that may be another person's.
    """
    namesakes = Counter(folded(person.name) for person in people)
    learners = []
    added = 0
    for person in people:
        known = _known(records, person, has_namesake=namesakes[folded(person.name)] > 1)
        if known and person.identifier and not known.is_listed:
            rename_learner(records, known, person.name, person.identifier)
        learners.append(known.id if known else add_learner(records, *person))
        added += known is None
    return Imported(learners, added)


def _known(records: Records, person: RosterRow, has_namesake: bool) -> Learner | None:
    named = known_as(records, Alias.NAME, person.name)
    if not person.identifier:
        if len(named) > 1:
            raise InputError(person.name, "several learners have this name, so the roster must give an identifier")
        return named[0] if named else None
    for learner in known_as(records, Alias.IDENTIFIER, person.identifier):
        if folded(person.name) not in aliases_of(records, Alias.NAME, learner.id):
            raise InputError(
                person.identifier,
                f"the roster gives this identifier to {person.name}, and the records to {learner.name}; "
                "if they are one person, rename the learner first",
            )
        return learner
    unlisted = [learner for learner in named if not learner.is_listed]
    return unlisted[0] if len(unlisted) == 1 and not has_namesake else None
