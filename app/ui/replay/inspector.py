"""The one view for review, with its menus and each entry's key."""

from functools import partial
from itertools import chain, repeat

from PyQt6.QtWidgets import QComboBox, QMenuBar, QWidget

from app.control.jobs import Work
from app.review.case import Case
from app.review.debrief import Debrief
from app.review.tracks import CLEANED, DEPTH, RAW, SECOND
from app.settings import Settings
from app.ui.debrief.log import CaseLogDialog
from app.ui.debrief.reviewing import with_a_name
from app.ui.kit.dialogs import on_accept
from app.ui.kit.menus import Menu
from app.ui.replay import keeping
from app.ui.replay.axis import ClockAxis as ClockAxis
from app.ui.replay.desk import ReviewDesk

BEAT_S = 1.5
USUAL_S = 8.0
TRACK_KEYS = [*"1234567890", *(f"Ctrl+{digit}" for digit in "1234567890")]


class Inspector(ReviewDesk):
    """Every channel of a case on one time axis, from a beat to the whole, with what happened on it."""

    def __init__(
        self,
        parent: QWidget,
        case: Case,
        at_s: float,
        canceller: str,
        debriefing: Work[Debrief] | None = None,
        settings: Settings | None = None,
    ) -> None:
        super().__init__(parent, case, at_s, canceller, debriefing)
        self._settings = settings or Settings()
        case.review.reviewer = self._settings.assessor
        bar = QMenuBar(self)
        bar.setNativeMenuBar(False)
        menus = {"&Stretch": _stretch, "&Go": _go, "&Zoom": _zoom, "&Channels": _channels, "&Notes": _notes}
        for title, fill in menus.items():
            fill(Menu(self, title, bar), self)
        self.rows.setMenuBar(bar)

    def open_log(self) -> None:
        """Opens the log, ready for an entry at the cursor."""
        if not (debrief := self.debrief):
            self.tell("The log opens once the case has been analysed", urgent=True)
        elif debrief.is_drill:
            self.tell("A drill keeps its own log, which cannot be changed", urgent=True)
        else:
            with_a_name(self, debrief, self._settings, partial(self._open_log_of, debrief))

    def _open_log_of(self, debrief: Debrief) -> None:
        log = CaseLogDialog(self, debrief, self.view.cursor_s)
        log.revised.connect(self.take_debrief)
        on_accept(log, lambda: None)


def _stretch(menu: Menu, inspector: Inspector) -> None:
    save = partial(keeping.save_as_strip, inspector, inspector.view)
    menu.command("&Save what is in view as a strip (PDF)…", "S", partial(save, "pdf"))
    menu.command("Save it as a p&icture (PNG)…", "Shift+S", partial(save, "png"))
    menu.command("E&xport it…", "X", partial(keeping.export_stretch, inspector, inspector.view))
    menu.command("Put it in the &report…", "R", partial(keeping.put_in_report, inspector))
    menu.command("&Take it out of the report", "Shift+R", partial(keeping.take_from_report, inspector))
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
    menu.command("Correct the &log at the cursor…", "L", inspector.open_log)
    menu.command("Add a &marker at the cursor…", "N", partial(_begin_marker, inspector))
    menu.separator()
    menu.command("&First caliper to the cursor", ",", partial(inspector.view.set_caliper, 0))
    menu.command("&Second caliper to the cursor", ".", partial(inspector.view.set_caliper, 1))


def _begin_marker(inspector: Inspector) -> None:
    inspector.side.setCurrentWidget(inspector.markers)
    inspector.markers.note.setFocus()
