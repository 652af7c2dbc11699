"""What the inspector's menus offer, and each entry's key."""

from __future__ import annotations

from functools import partial
from itertools import chain, repeat
from typing import TYPE_CHECKING

from PyQt6.QtWidgets import QComboBox, QMenuBar

from app.review.tracks import CLEANED, DEPTH, RAW, SECOND
from app.ui.kit.menus import Menu
from app.ui.replay import keeping

if TYPE_CHECKING:
    from app.ui.replay.inspector import Inspector

BEAT_S = 1.5
USUAL_S = 8.0
TRACK_KEYS = [*"1234567890", *(f"Ctrl+{digit}" for digit in "1234567890")]


def add_menus(inspector: Inspector) -> QMenuBar:
    bar = QMenuBar(inspector)
    bar.setNativeMenuBar(False)
    for title, fill in (
        ("&Stretch", _stretch),
        ("&Go", _go),
        ("&Zoom", _zoom),
        ("&Channels", _channels),
        ("&Notes", _notes),
    ):
        fill(Menu(inspector, title, bar), inspector)
    return bar


def _stretch(menu: Menu, inspector: Inspector) -> None:
    save = partial(keeping.save_as_strip, inspector, inspector.view)
    menu.command("&Save what is in view as a strip (PDF)…", "S", partial(save, "pdf"))
    menu.command("Save it as a p&icture (PNG)…", "Shift+S", partial(save, "png"))
    menu.command("E&xport it…", "X", partial(keeping.export_stretch, inspector, inspector.view))
    menu.separator()
    menu.command("Re&play from the cursor", "Space", lambda: inspector.sought.emit(inspector.view.cursor_s))
    menu.command("&Close", "Ctrl+W", inspector.reject)


def _go(menu: Menu, inspector: Inspector) -> None:
    view = inspector.view
    menu.command("To a &time…", "G", inspector.time.setFocus)
    for text, key, of_pauses, is_later in (
        ("Next &event", "E", False, True),
        ("Previous e&vent", "Shift+E", False, False),
        ("Next &pause", "P", True, True),
        ("Previous pa&use", "Shift+P", True, False),
    ):
        menu.command(text, key, partial(inspector.go_to_neighbour, of_pauses, is_later))
    menu.separator()
    for text, key, widths in (
        ("A little earlier", "Left", -0.1),
        ("A little later", "Right", 0.1),
        ("A page earlier", "Shift+Left; PgUp", -0.9),
        ("A page later", "Shift+Right; PgDown", 0.9),
    ):
        menu.command(text, key, partial(view.move_by, widths))
    menu.separator()
    menu.toggle("Times by the &clock", "T", lambda: view.clock.by_wall, inspector.show_wall_clock)


def _zoom(menu: Menu, inspector: Inspector) -> None:
    view = inspector.view
    menu.command("&In", "+; =", partial(view.zoom_by, 2))
    menu.command("&Out", "-", partial(view.zoom_by, 0.5))
    for text, key, width_s in (
        ("A &beat", "B", BEAT_S),
        ("A &few seconds", "D", USUAL_S),
        ("The &whole case", "W", inspector.case.duration_s),
    ):
        menu.command(text, key, partial(_zoom_to, inspector, width_s))
    menu.separator()
    menu.command("ECG &larger", "Up", partial(view.enlarge_ecg, 2))
    menu.command("ECG &smaller", "Down", partial(view.enlarge_ecg, 0.5))


def _zoom_to(inspector: Inspector, width_s: float) -> None:
    inspector.go_to(inspector.view.cursor_s, width_s)


def _channels(menu: Menu, inspector: Inspector) -> None:
    view = inspector.view
    lacking = [SECOND, *(track for track in (RAW, CLEANED, DEPTH) if not view.tracks[track])]
    for track, key in zip(
        (one for one in view.tracks if one not in lacking), chain(TRACK_KEYS, repeat("")), strict=False
    ):
        menu.toggle(track.title, key, partial(view.tracks.__getitem__, track), partial(view.show_track, track))
    if view.tracks[CLEANED]:
        menu.separator()
        _filter_choice(menu, "&Filter", "F", inspector.filters[0])
        _filter_choice(menu, "A &second filter beside it", "C", inspector.filters[1])


def _filter_choice(menu: Menu, text: str, key: str, box: QComboBox) -> None:
    menu.choice(text, key, {n: box.itemText(n) for n in range(box.count())}, box.currentIndex, box.setCurrentIndex)


def _notes(menu: Menu, inspector: Inspector) -> None:
    menu.command("Add a &marker at the cursor…", "N", partial(_begin_marker, inspector))
    menu.separator()
    menu.command("&First caliper to the cursor", ",", partial(inspector.view.set_caliper, 0))
    menu.command("&Second caliper to the cursor", ".", partial(inspector.view.set_caliper, 1))


def _begin_marker(inspector: Inspector) -> None:
    inspector.side.setCurrentWidget(inspector.markers)
    inspector.markers.note.setFocus()
