from PyQt6.QtGui import QTextDocument

from app.ui.help.typesetting import runs_in, typeset


def test_only_links_that_lead_somewhere_stay_links(qapp):
    text = "[a](a.md#b) [b](#c) [c](https://example.org) [d](../README.md) [e](file:///etc/hosts)"
    typeset(document := QTextDocument(), text, ["a.md"])
    assert [cursor.selectedText() for cursor, style in runs_in(document) if style.anchorHref()] == ["a", "b", "c"]


def test_a_table_after_a_listing_keeps_its_first_cell(qapp):
    typeset(document := QTextDocument(), "```\nx\n```\n\n| Key | Does |\n|---|---|\n| `A` | b |\n", [])
    (table,) = document.rootFrame().childFrames()
    cells = [table.cellAt(row, column).firstCursorPosition().block().text() for row in (0, 1) for column in (0, 1)]
    assert cells == ["Key", "Does", "A", "b"]
