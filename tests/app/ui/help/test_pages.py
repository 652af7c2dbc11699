import re
from pathlib import Path

import pytest
from PyQt6.QtGui import QAction

from app.ui.help.pages import ORDER, ManualPage, anchor_of, read_pages, search

ROOT = Path(__file__).parents[4]
DOCS = sorted((ROOT / "docs").rglob("*.md"))
DOCUMENTS = [ROOT / "README.md", ROOT / "CHANGELOG.md", *DOCS]
PAGE = ManualPage("a.md", "# Top\n\nSee [this](zebra.md).\n\n```sh\n# no heading\n```\n\n## The `end`\n\nOn\ntop.\n")


def leads_somewhere(link, source):
    name, _, anchor = link.partition("#")
    target = source.parent / name if name else source
    if not (anchor and target.is_file()):
        return target.is_file()
    sections = ManualPage(target.name, target.read_text("utf-8")).sections()
    return anchor in {anchor_of(section.heading) for section in sections}


def test_a_comment_in_a_listing_is_no_heading():
    assert [section.link for section in PAGE.sections()] == ["a.md#top", "a.md#the-end"]


@pytest.mark.parametrize(
    ("query", "headings"),
    [("TOP", ["Top", "The end"]), ("top end", ["The end"]), ("zebra", []), ("(*", [])],
)
def test_a_search_wants_every_word_and_only_what_is_seen(query, headings):
    assert [section.heading for section in search([PAGE], query)] == headings


def test_anchors_are_githubs():
    assert anchor_of("EtCO₂ and the artifact's grade, at 1:20") == "etco₂-and-the-artifacts-grade-at-120"


@pytest.mark.parametrize("path", DOCUMENTS, ids=lambda path: path.relative_to(ROOT).as_posix())
def test_every_link_leads_to_a_heading_or_a_file(path):
    links = re.findall(r"\]\((?!https:)([^)]+)\)", path.read_text("utf-8"))
    assert [link for link in links if not leads_somewhere(link, path)] == []


def test_the_readme_links_to_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [path.name for path in DOCS if f"({path.relative_to(ROOT).as_posix()})" not in readme] == []


def test_the_manual_holds_the_users_pages_and_not_the_developers():
    names = [page.name.removesuffix(".md") for page in read_pages()]
    assert names == [*ORDER, "python"]


def test_every_menu_entry_that_the_manual_names_exists(window):
    entries = [action.iconText() for action in window.findChildren(QAction)]
    text = " ".join(" ".join(page.text for page in read_pages()).split())
    named = set(re.findall(r"\*\*(?:File|Drills|View|Analysis|Review|Sound|Help) → ([^*]+)\*\*", text))
    assert len(named) > 8
    assert [name for name in named if not any(entry.startswith(name) for entry in entries)] == []
