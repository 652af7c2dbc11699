"""One's own drills on the disk: opening, saving, sending and bringing in. Any trouble raises InputError."""

import hashlib
import re
from collections.abc import Collection
from dataclasses import replace
from itertools import chain, count
from pathlib import Path

from app.control.editing.draft import NEW_PHASE_S, DrillDraft
from app.control.editing.mistakes import table_from
from app.drills.drill_file import Drill, all_drills, drill_files, drill_in, drill_text, load_drill
from app.drills.phase import DrillPhase, PhasesKey
from app.wording.drill_fields import COPY_TITLE, NEW_TITLE
from devices.drafts import draft_of
from devices.errors import InputError
from devices.events import Mode
from devices.home import home
from devices.text import decode, read_small
from devices.toml_file import LARGEST_BYTES, TomlTable, read_toml

SUFFIX = ".toml"
LONGEST_STEM = 50
DEVICE_NAME = re.compile(r"con|prn|aux|nul|(com|lpt)[\d¹²³]")  # which Windows allows no file
COMMENT = re.compile(r"^[ \t]*(#.*\n)", re.MULTILINE)


def own_folder() -> Path:
    return home() / "drills"


def is_own(path: Path) -> bool:
    return path.parent == own_folder()


def new_draft() -> DrillDraft:
    first = DrillPhase(NEW_PHASE_S, "sinus", cpr=False)
    return DrillDraft.of(Drill("", _free_title(NEW_TITLE), ratio="30:2", phases=(first,), defibrillator=Mode.MANUAL))


def draft_from(path: Path) -> DrillDraft:
    """The drill of any file, with its title, and bound to no file."""
    draft = DrillDraft.of(_as_written(read_toml(path)))
    draft.comments = "".join(COMMENT.findall(decode(read_small(path, LARGEST_BYTES)) + "\n"))
    return draft


def opened(path: Path) -> DrillDraft:
    """One's own drill, to be saved in its own place."""
    return replace(draft_from(path), file=path.name, digest=_digest(path))


def copied(path: Path) -> DrillDraft:
    draft = draft_from(path)
    draft.keys["title"] = _free_title(COPY_TITLE.format(draft.title))
    if not is_own(path):
        draft.keys.pop("group", None)  # so that it is found among one's own
    return draft


def has_changed_elsewhere(draft: DrillDraft) -> bool:
    """Whether saving would overwrite what somebody has written since the draft was opened."""
    path = own_folder() / draft.file
    return bool(draft.file) and _digest(path) not in ("", draft.digest)


def namesake(draft: DrillDraft) -> Path | None:
    """The file of another drill with its title. Results and courses know a drill only by that."""
    files = drill_files()
    same = [
        files[one.name] for one in all_drills()[0] if one.name in files and _plain(one.title) == _plain(draft.title)
    ]
    return same[0] if same and own_folder() / draft.file not in same else None


def save(draft: DrillDraft) -> Path:
    """Writes it into its own file, or if it has none yet into a new one."""
    path = own_folder() / (draft.file or _free_stem(draft.title) + SUFFIX)
    send(draft, path)
    draft.file = path.name
    draft.digest = _digest(path)
    return path


def save_beside(draft: DrillDraft) -> Path:
    """Saves it as a new drill, under a title that no other has."""
    other = replace(draft, keys=draft.keys | {"title": _free_title(draft.title)}, file="")
    path = save(other)
    draft.keys, draft.file, draft.digest = other.keys, other.file, other.digest
    return path


def send(draft: DrillDraft, path: Path) -> None:
    text = draft.comments + drill_text(_as_written(table_from(draft.table())))
    with draft_of(path) as unfinished:
        unfinished.write_bytes(text.encode(errors="replace"))
        try:
            drill_in(read_toml(unfinished), "")  # it may be too long to be read
        except InputError as error:
            raise InputError(path, error.cause) from error


def twin_of(path: Path) -> Path | None:
    """Where this file's drill is already, perhaps with a number after its title."""
    drill = load_drill(str(path))
    title = re.compile(rf"{re.escape(_plain(drill.title))}( \d+)?")
    for one in all_drills()[0]:
        if title.fullmatch(_plain(one.title)) and replace(one, name=drill.name, title=drill.title) == drill:
            return drill_files().get(one.name)
    return None


def delete(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(path, f"it cannot be deleted: {error.strerror}") from error


def file_stem(title: str) -> str:
    """A name for a file that every system allows."""
    stem = "-".join(re.findall(r"\w+", title.lower()))[:LONGEST_STEM].strip("-") or "drill"
    return f"{stem}-drill" if DEVICE_NAME.fullmatch(stem) else stem


def _as_written(table: TomlTable) -> Drill:
    """The drill without the usual weight that the reader adds to a child's words, which an edit would make untrue."""
    drill = drill_in(table, "")
    return drill if "weight_kg" in table else replace(drill, weight_kg=None, phases=PhasesKey().read(table, "phases"))


def _free_stem(title: str) -> str:
    # Any suffix, since Windows takes .TOML for .toml
    return _free(file_stem(title), "{}-{}", {*drill_files(), *(one.stem.lower() for one in own_folder().glob("*"))})


def _free_title(title: str) -> str:
    return _free(title, "{} {}", {_plain(drill.title) for drill in all_drills()[0]})


def _free(name: str, numbered: str, taken: Collection[str]) -> str:
    names = chain([name], (numbered.format(name, number) for number in count(2)))
    return next(one for one in names if _plain(one) not in taken)


def _plain(title: str) -> str:
    return " ".join(title.lower().split())


def _digest(path: Path) -> str:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return ""
