"""Drafts that are not saved yet. They are kept as they were typed, with their mistakes, until they are."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

from app.control.editing.draft import DraftPhase, DrillDraft, Keys
from app.control.editing.files import delete, opened
from app.control.editing.slots import BRANCH_SLOTS, DRILL_SLOTS, LINKS, PHASE_SLOTS, Slot
from devices.drafts import write_whole
from devices.errors import InputError
from devices.home import home
from devices.stored_json import parse_stored
from devices.text import read_small
from devices.toml_file import load_each

LARGEST_BYTES = 20_000_000


def path_of(draft: DrillDraft) -> Path:
    return _folder() / f"{draft.token}.json"


def keep(draft: DrillDraft) -> None:
    """Raises InputError if it cannot be written."""
    write_whole(path_of(draft), json.dumps(asdict(draft), indent=1).encode())


def forget(draft: DrillDraft) -> None:
    if path_of(draft).is_file():
        delete(path_of(draft))


def kept_drafts() -> tuple[list[DrillDraft], list[InputError]]:
    """The drafts by their titles, and the errors of those that cannot be read."""
    drafts, errors = load_each(map(str, _folder().glob("[!.]*.json")), lambda name: read_draft(Path(name)))
    return sorted(drafts, key=lambda draft: draft.title), errors


def resumed(path: Path) -> DrillDraft:
    """One's own drill, with the changes that were left unsaved if there are any."""
    return next((draft for draft in kept_drafts()[0] if draft.file == path.name), None) or opened(path)


def read_draft(path: Path) -> DrillDraft:
    try:
        stored = parse_stored(read_small(path, LARGEST_BYTES))
        phases = [DraftPhase(**phase) for phase in stored["phases"]]
        draft = DrillDraft(**stored | {"phases": phases, "token": path.stem})
        if _is_sound(draft):
            return draft
    except (ValueError, TypeError, KeyError, AttributeError):
        pass
    raise InputError(path, "this draft is damaged, or is from a newer cprscope")


def _folder() -> Path:
    return home() / "drill-drafts"


def _is_sound(draft: DrillDraft) -> bool:
    identifiers = {phase.identifier for phase in draft.phases if isinstance(phase.identifier, int)}

    def fits(keys: Keys, slots: Mapping[str, Slot]) -> bool:
        leads = all(isinstance(keys[link], str) or keys[link] in identifiers for link in LINKS if link in keys)
        return leads and all(slots[key].can_hold(value) for key, value in keys.items())

    return (
        len(identifiers) == len(draft.phases) > 0
        and Path(draft.file).name == draft.file
        and isinstance(draft.comments, str)
        and fits(draft.keys, DRILL_SLOTS)
        and all(fits(phase.keys, PHASE_SLOTS) and isinstance(phase.branches, list) for phase in draft.phases)
        and all(fits(branch, BRANCH_SLOTS) for phase in draft.phases for branch in phase.branches)
    )
