import pytest
from PyQt6.QtCore import QPoint, Qt, QUrl
from PyQt6.QtGui import QDesktopServices

from app.ui.help.manual import ManualWindow
from app.ui.help.typesetting import runs_in


@pytest.fixture
def manual(qtbot, window):
    qtbot.keyClick(window, Qt.Key.Key_F12)
    manual = window.findChild(ManualWindow)
    qtbot.waitUntil(manual.isActiveWindow)
    return manual


def top_line(view):
    return view.cursorForPosition(QPoint(40, 20)).block().text()


def test_a_click_on_a_link_goes_to_its_heading_and_back_returns_to_the_place(qtbot, manual):
    view = manual.view
    assert manual.entries.currentItem().text() == "For instructors"
    link = view.page.find("pass or fail")
    link.setPosition(link.selectionStart() + 2)
    view.setTextCursor(link)
    scrolled_px = view.bar.value()
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.cursorRect().center())
    assert (manual.entries.currentItem().text(), top_line(view)) == ("Drills", "Pass or fail")
    manual.back_button.click()
    assert (manual.name, view.bar.value(), manual.back_button.isEnabled()) == ("instructors.md", scrolled_px, False)
    assert scrolled_px > 0


def test_every_page_opens_from_the_list_with_its_tables_and_fits_the_width(manual):
    for row, page in enumerate(manual.pages.values()):
        manual.entries.setCurrentRow(row)
        document = manual.view.page
        assert document.begin().text() == page.title
        assert len(document.rootFrame().childFrames()) == page.text.count("\n|--"), page.name
        assert manual.view.horizontalScrollBar().maximum() == 0, page.name


def test_a_picture_shrinks_with_the_window(qtbot, manual):
    def width_px():
        return next(style.toImageFormat().width() for _, style in runs_in(manual.view.page) if style.isImageFormat())

    manual.follow(QUrl("monitor.md"))
    assert width_px() > 700
    manual.resize(800, 600)
    qtbot.waitUntil(lambda: 300 < width_px() < manual.view.width())


def test_a_search_lists_sections_and_enter_shows_the_word_marked(qtbot, manual):
    qtbot.keyClicks(manual.query, "treated_by")
    qtbot.keyClick(manual.query, Qt.Key.Key_Return)
    assert manual.entries.currentItem().text() == "Writing a drill: The whole drill"
    (marked,) = manual.view.extraSelections()
    assert manual.view.viewport().rect().contains(manual.view.cursorRect(marked.cursor))
    qtbot.keyClicks(manual.query, "xyz")
    qtbot.keyClick(manual.query, Qt.Key.Key_Return)
    assert (manual.entries.item(0).text(), manual.isVisible()) == ("Nothing was found", True)
    manual.query.clear()
    assert (manual.entries.count(), manual.entries.currentItem().text()) == (len(manual.pages), "Writing a drill")


def test_its_keys_do_not_reach_the_monitor(qtbot, window, manual):
    qtbot.keyClick(manual.view, Qt.Key.Key_Space)
    assert (window.controller.frozen, manual.view.bar.value() > 0) == (False, True)


def test_a_link_to_the_internet_goes_to_the_browser(manual, monkeypatch):
    monkeypatch.setattr(QDesktopServices, "openUrl", (opened := []).append)
    manual.follow(QUrl("https://example.org"))
    assert (opened, manual.name) == ([QUrl("https://example.org")], "instructors.md")
