"""Asks the reader of drills what is wrong with a draft, and finds the field of each answer."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from app.control.editing.draft import DrillDraft, Keys, Place
from app.drills.drill_file import Drill, drill_in
from app.drills.phase import Branch, PhasesKey
from app.wording.drill_mistakes import NO_TITLE, plain_problem
from devices.errors import InputError
from devices.toml_file import TomlTable
from devices.toml_schema import read_record

NAMED_KEY = re.compile(r"`(?:phases\[(\d+)\]\.)?(?:branches\[(\d+)\]\.)?(\w+)` (.*)")


def table_from(keys: Keys) -> TomlTable:
    return TomlTable(Path("draft"), "", keys)


def drill_of(draft: DrillDraft) -> Drill:
    """Raises InputError if it has a mistake."""
    return drill_in(table_from(draft.table()), draft.title)


def mistakes_in(draft: DrillDraft) -> dict[Place, str]:
    """What is wrong, in plain words. The reader stops at the first mistake, so it is also asked about each part."""
    found = {} if draft.title else {Place("title"): NO_TITLE}
    table = draft.table()
    if whole := _refusal(partial(drill_in, table_from(table), "")):
        for place, problem in (whole, *_in_each_part(table)):
            found.setdefault(place, plain_problem(place.key, problem))
    return found


def _in_each_part(table: Keys) -> Iterator[tuple[Place, str]]:
    for number, phase in enumerate(table["phases"]):
        alone = table_from({"phases": [phase | {"branches": []}]})
        if refusal := _refusal(partial(PhasesKey().read, alone, "phases")):
            yield Place(refusal[0].key, number), refusal[1]
        for place, branch in enumerate(phase["branches"]):
            if refusal := _refusal(partial(read_record, Branch, table_from(branch))):
                yield Place(refusal[0].key, number, place), refusal[1]


def _refusal(read: Callable[[], object]) -> tuple[Place, str] | None:
    try:
        read()
    except InputError as error:
        if not (named := NAMED_KEY.match(error.cause)):
            raise
        phase, branch = (int(number) - 1 if number else None for number in named.group(1, 2))
        return Place(named[3], phase, branch), named[4]
    return None
