import re

import pytest
from PyQt6.QtGui import QAction

from app.ui.help.pages import ManualPage, anchor_of, manual_folder, read_pages, search

PAGE = ManualPage("a.md", "# Top\n\nSee [this](zebra.md).\n\n```sh\n# no heading\n```\n\n## The `end`\n\nOn\ntop.\n")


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


def test_every_link_of_the_manual_leads_to_a_heading_or_a_file():
    pages = read_pages()
    known = {section.link for page in pages for section in page.sections()}
    links = [
        page.name + link if link.startswith("#") else link
        for page in pages
        for link in re.findall(r"\]\((?!https:)([^)]+)\)", page.text)
    ]
    assert len(links) > 40
    assert [link for link in links if link not in known and not (manual_folder() / link).is_file()] == []


def test_every_menu_entry_that_the_manual_names_exists(window):
    entries = [action.iconText() for action in window.findChildren(QAction)]
    text = " ".join(" ".join(page.text for page in read_pages()).split())
    named = set(re.findall(r"\*\*(?:File|Drills|View|Analysis|Review|Sound|Help) → ([^*]+)\*\*", text))
    assert len(named) > 8
    assert [name for name in named if not any(entry.startswith(name) for entry in entries)] == []
