"""The list of drills: its groups, their order, and searching it."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from app.control.editing.draft import DrillDraft
from app.control.editing.files import is_own
from app.control.editing.unfinished import path_of
from app.drills.drill_file import Drill, drill_files
from app.wording.drill_fields import BROKEN_GROUP, DRAFTS_GROUP, NEW_TITLE, OWN_GROUP
from devices.errors import InputError

# From the easiest on. A group stands where its first drill does, and any other drill follows these.
TEACHING_ORDER = (
    *("compressions", "thirty-two", "infant", "hands-only", "bls-aed", "infant-bls"),
    *("vf-arrest", "pea-arrest", "pea-cause", "refibrillation", "child", "mechanical", "megacode", "megacode-whole"),
    *("bradycardia", "svt-stable", "svt-unstable", "vt-pulse", "after-rosc", "child-bradycardia", "rhythm-quiz"),
)


class Listed(NamedTuple):
    """One line of the list: a drill, an unfinished draft, or a file with a mistake."""

    group: str
    title: str
    path: Path
    drill: Drill | None = None
    draft: DrillDraft | None = None
    mistake: str = ""

    @property
    def is_own(self) -> bool:
        return is_own(self.path) or self.path.suffix == ".json"

    def has_in_title(self, query: str) -> bool:
        return all(word in self.title.casefold() for word in query.casefold().split())

    def matches(self, query: str) -> bool:
        """Whether it has each of these words."""
        about = (self.drill.description, self.drill.briefing, self.drill.name) if self.drill else ()
        text = " ".join((self.group, self.title, *about)).casefold()
        return all(word in text for word in query.casefold().split())


def grouped(
    drills: Sequence[Drill], drafts: Sequence[DrillDraft] = (), errors: Sequence[InputError] = ()
) -> dict[str, list[Listed]]:
    """The lines under their headings. One's own come first, where they are seen without scrolling."""
    files = drill_files()
    places = {name: place for place, name in enumerate(TEACHING_ORDER)}
    lines = [Listed(DRAFTS_GROUP, draft.title or NEW_TITLE, path_of(draft), draft=draft) for draft in drafts]
    lines += [Listed(BROKEN_GROUP, Path(one.args[0]).name, Path(one.args[0]), mistake=one.cause) for one in errors]
    for drill in sorted(drills, key=lambda one: (places.get(one.name, len(places)), one.title.casefold())):
        group = " ".join(drill.group.split()) or OWN_GROUP
        lines.append(Listed(group, drill.title.strip() or drill.name, files.get(drill.name, Path(drill.name)), drill))
    groups: dict[str, list[Listed]] = {}
    for line in lines:
        groups.setdefault(line.group.casefold(), []).append(line)
    return {one[0].group: one for one in sorted(groups.values(), key=lambda one: not all(line.is_own for line in one))}
