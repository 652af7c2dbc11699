"""The manual's pages as text: where they lie, their order, their sections, and searching them."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import resources

# What an instructor needs first comes first. Any other page follows these.
ORDER = (
    "instructors",
    "monitor",
    "trust",
    "phones",
    "drills",
    "patient",
    "writing-drills",
    "records",
    "debrief",
    "audit",
    "files",
    "devices",
    "installing",
    "glossary",
)
FENCE_OR_HEADING = re.compile(r"^```.*?^```|^#+ (?P<heading>[^\n]+)", re.MULTILINE | re.DOTALL)
COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
LINK_TARGET = re.compile(r"\]\([^)]*\)")


class ManualPage(NamedTuple):
    """One Markdown file."""

    name: str  # as a link gives it: "drills.md"
    text: str

    @property
    def title(self) -> str:
        return next(self.sections()).heading

    def sections(self) -> Iterator["ManualSection"]:
        headings = [match for match in FENCE_OR_HEADING.finditer(self.text) if match["heading"]]
        ends = [*(match.start() for match in headings[1:]), len(self.text)]
        for match, end in zip(headings, ends, strict=True):
            words = LINK_TARGET.sub("", self.text[match.start() : end])
            yield ManualSection(self, match["heading"].replace("`", ""), " ".join(words.casefold().split()))


class ManualSection(NamedTuple):
    """A heading, and the words from it to the next."""

    page: ManualPage
    heading: str
    words: str

    @property
    def link(self) -> str:
        return f"{self.page.name}#{anchor_of(self.heading)}"


def manual_folder() -> Path:
    """The folder of the manual's pages: `docs` in the source tree, and a copy among the resources in a wheel."""
    carried = resources.FOLDER / "manual"
    return carried if carried.is_dir() else resources.FOLDER.parent / "docs"


def read_pages() -> list[ManualPage]:
    """Returns the users' pages in order. Those in `docs/developers` are no part of the manual."""
    paths = sorted(manual_folder().glob("[!.]*.md"), key=lambda path: (_place_of(path.stem), path.stem))
    return [ManualPage(path.name, COMMENT.sub("", path.read_text("utf-8"))) for path in paths]


def _place_of(stem: str) -> int:
    return ORDER.index(stem) if stem in ORDER else len(ORDER)


def anchor_of(heading: str) -> str:
    """A heading's anchor as GitHub makes it, so that one link serves both there and here."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def search(pages: Sequence[ManualPage], query: str) -> list[ManualSection]:
    """The sections that hold every word. Those that have them all in their heading come first."""
    words = query.casefold().split()
    found = [one for page in pages for one in page.sections() if all(word in one.words for word in words)]
    return sorted(found, key=lambda one: not all(word in one.heading.casefold() for word in words))
