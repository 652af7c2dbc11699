"""The class's window."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PyQt6.QtCore import Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QCloseEvent
from PyQt6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QMainWindow, QVBoxLayout, QWidget

from app.control.classroom import PLACES, Classroom, ClassView, Round, suits_a_class
from app.control.phones import trouble_with
from app.drills.drill_file import all_drills
from app.monitor.engine import describe
from app.monitor.state import Status
from app.ui.classroom.everyone import EveryoneBar
from app.ui.classroom.grid import TileGrid
from app.ui.classroom.table import save_table, table_bytes
from app.ui.classroom.watching import SeatDialog
from app.ui.help.commands import add_help
from app.ui.kit import theme
from app.ui.kit.buttons import bar_button
from app.ui.kit.dialogs import choose, confirm, on_accept, plain_label, save_as, show_problem
from app.ui.kit.menus import Menu, bound
from app.ui.kit.room import resize_within_screen
from app.ui.phones.commands import show_remote_code
from app.ui.phones.joining import JoiningPanel
from app.ui.setup.connect import ConnectDialog
from app.wording.figures import clock_text
from devices.errors import InputError
from devices.home import home
from devices.phones.addresses import Address
from devices.unsaved import disk_problem, save_or_hold

FRAME_MS = 25
ENDS_EARLY = "Each drill whose patient has not recovered will be kept as incomplete, which is no pass."


def _clock_text(view: ClassView) -> str:
    if view.starts_in_s:
        return f"Starting in {view.starts_in_s}"
    if view.round is Round.SCORING:
        return "Scoring…"
    return "Waiting for a phone…" if view.is_waiting else clock_text(view.time_s)


class ClassWindow(QMainWindow):
    """The instructor's window for a class: the code for joining, the trainees' tiles, and the controls.

    Closing it closes the class. Each round's table is saved by itself, unless nothing is recorded.
    """

    closing = pyqtSignal(arguments=[])
    saved = pyqtSignal(object, arguments=["path"])
    code_changed = pyqtSignal(str, arguments=["link"])

    def __init__(self, classroom: Classroom, parent: Any = None) -> None:  # PyQt's stubs admit only its own class
        super().__init__(parent)
        self.classroom = classroom
        self._grid = TileGrid(PLACES)
        self.tiles = self._grid.tiles
        self.joining = JoiningPanel()
        self.clock = plain_label("")
        self.status = plain_label("", urgent=True)
        self.drills = QComboBox()
        self.exam = QCheckBox("Exam")
        self.start_button = bar_button("Start", self._start_or_stop)
        self._round = classroom.round
        self._revisions = classroom.revisions
        self._link = classroom.server.link
        self._shows_code = True
        self._told = ""
        self._closed = False
        self.setWindowTitle("cprscope: class")
        resize_within_screen(self, 1366, 768)
        self._add_menu()
        self._lay_out()
        self.timer = QTimer(self)
        self.timer.setTimerType(Qt.TimerType.PreciseTimer)
        self.timer.timeout.connect(self._tick)
        self.timer.start(FRAME_MS)
        self.refresh()

    def refresh(self) -> None:
        classroom = self.classroom
        view = classroom.refresh()
        self._follow(view)
        self.joining.setVisible(self._shows_code or not view.tiles)
        self._grid.present(view.tiles)
        is_free = view.round in (Round.GATHERING, Round.SCORED) and not view.starts_in_s
        trouble = trouble_with(classroom.server)
        self.joining.present(classroom.server.link, classroom.server.address, bool(view.tiles), trouble)
        self.clock.setText(_clock_text(view))
        self.start_button.setText("Stop" if view.round is Round.RUNNING else "Start")
        self.start_button.setEnabled(view.round is Round.RUNNING or (is_free and classroom.can_start))
        self.drills.setEnabled(is_free)
        self.drills.setVisible(is_free or not classroom.settings.exam)  # its title may name the rhythm
        self.exam.setEnabled(is_free)
        self.team.refresh()
        listening = f"Listening for phones on {classroom.server.place}  ·  {len(view.tiles)} of {PLACES} places"
        self.status.setText("  ·  ".join(filter(None, (trouble or listening, self._news()))))

    def fail(self, cause: str) -> None:
        """Stops every trainee's feedback after a fault anywhere in the program. No old figure may look live."""
        self._told = f"Stopped: {cause}"
        self.status.setText(self._told)
        for seat in self.classroom.seats:
            seat.session.fail(cause)

    @property
    def has_failed(self) -> bool:
        return any(seat.session.state.status is Status.FAILED for seat in self.classroom.seats)

    def closeEvent(self, event: QCloseEvent | None) -> None:
        if self._closed:
            return
        if event and event.spontaneous() and self.classroom.round is Round.RUNNING:
            event.ignore()
            self._leave()
            return
        self._closed = True
        self.closing.emit()
        self.timer.stop()
        self.classroom.close()
        self._follow(ClassView(self.classroom.round, 0.0, []))

    def _news(self) -> str:
        own = (seat.session.file.problem for seat in self.classroom.seats)
        problem = disk_problem() or next(filter(None, own), None)
        return problem if problem and not self.has_failed else self._told

    def _tick(self) -> None:
        try:
            self.refresh()
        except Exception as error:
            self.fail(describe(error))
            raise

    def _follow(self, view: ClassView) -> None:
        if self._link != self.classroom.server.link:
            self._link = self.classroom.server.link
            self.code_changed.emit(self._link)
        if self._revisions != self.classroom.revisions and self.classroom.records:
            self._revisions = self.classroom.revisions
            self._keep_table()
        if view.round is self._round:
            return
        self._round = view.round
        self._shows_code = view.round is Round.GATHERING
        self._told = ""
        if view.round is Round.SCORED and self.classroom.results and self.classroom.records:
            self._keep_table()

    def _keep_table(self) -> None:
        results = self.classroom.results
        stem = min(entry.path.stem for entry in results)
        for path in (home() / "classes" / f"{stem}.{kind}" for kind in ("pdf", "csv")):
            if save_or_hold(path, table_bytes(path.suffix, results)):
                self.saved.emit(path)
        self._told = f"The table is in {path.parent}"

    def _lay_out(self) -> None:
        classroom = self.classroom
        offered = {drill.name: drill for drill in (*all_drills()[0], classroom.drill) if suits_a_class(drill)}
        for drill in offered.values():
            self.drills.addItem(drill.title, drill.name)
        self.drills.setCurrentIndex(self.drills.findData(classroom.drill.name))
        self.drills.activated.connect(lambda: classroom.choose_drill(offered[self.drills.currentData()]))
        self.exam.setChecked(classroom.settings.exam)
        self.exam.toggled.connect(partial(setattr, classroom.settings, "exam"))
        self.joining.moved.connect(self._move)
        self.clock.setFont(theme.font(28, bold=True))
        self.start_button.setFont(theme.font(20, bold=True))
        self.start_button.setMinimumWidth(140)
        top = QHBoxLayout()
        for widget in (self.drills, self.exam, self.start_button):
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            top.addWidget(widget)
        top.addWidget(self.clock, 1)
        for text, _, run in self._commands():
            top.addWidget(bar_button(text.replace("&", ""), run))
        middle = QHBoxLayout()
        middle.addWidget(self.joining, 2)
        middle.addWidget(self._grid, 1)
        page = QWidget()
        self.setCentralWidget(page)
        layout = QVBoxLayout(page)
        layout.addLayout(top)
        layout.addLayout(middle, 1)
        layout.addWidget(self.team)
        layout.addWidget(self.status)
        self._grid.clicked.connect(self._watch)

    def _commands(self) -> list[tuple[str, str, Callable[[], object]]]:
        return [
            ("Code for &joining", "J", lambda: setattr(self, "_shows_code", not self._shows_code)),
            ("&Remote…", "R", lambda: show_remote_code(self, self.classroom.server)),
            ("Add a &board…", "Ctrl+N", self._add_board),
            ("Save as &PDF…", "Ctrl+P", partial(self._save, "pdf")),
            ("Save as &CSV…", "Ctrl+E", partial(self._save, "csv")),
        ]

    def _add_menu(self) -> None:
        classroom = self.classroom
        menu = Menu(self, "&Class")
        menu.command("&Start or stop", "Return", self._start_or_stop)
        self.team = EveryoneBar(classroom, menu)
        courses = {"": "None: trainees type their names"} | {one: one.replace("&", "&&") for one in classroom.rosters}
        menu.choice("&Names from a course", "N", courses, lambda: classroom.course, classroom.choose_course)
        menu.toggle("&Mute the phones", "M", *bound(classroom, "is_muted"))
        menu.toggle("Me&tronome on this laptop", "Ctrl+Shift+M", *bound(classroom, "ticks_on_laptop"))
        menu.separator()
        for text, key, run in self._commands():
            menu.command(text, key, run)
        menu.separator()
        menu.command("End the c&lass", "Ctrl+Q", self._leave)
        add_help(Menu(self, "&Help"), self)

    def _start_or_stop(self) -> None:
        if self.classroom.round is not Round.RUNNING:
            self.classroom.count_down()
            return
        answers = {"Stop": self.classroom.stop}
        text = ENDS_EARLY
        if self.classroom.can_throw_away:
            answers["Throw it away"] = self._throw_away
            text += " If it was a false start, throw it away."
        choose(self, "Stop the round?", text, answers)

    def _throw_away(self) -> None:
        if not self.classroom.can_throw_away:
            show_problem(self, "The round is kept", "It has gone on for too long to be a false start.")
        try:
            self.classroom.throw_away()
        except InputError as error:
            show_problem(self, "A session was not deleted", str(error))

    def _leave(self) -> None:
        if self.classroom.round is Round.RUNNING:
            confirm(self, "End the class?", ENDS_EARLY, "End", self.close)
        else:
            self.close()

    def _watch(self, number: int) -> None:
        if number < len(self.classroom.seats):
            seat = self.classroom.seats[number]
            room = self.classroom
            jobs = (partial(job, seat) for job in (room.remove, room.rename, room.remove_partner))
            on_accept(SeatDialog(self, seat, *jobs), lambda: None)

    def _move(self, address: Address) -> None:
        try:
            self.classroom.move_to(address)
        except InputError as error:
            show_problem(self, "Phones cannot connect", str(error))

    def _add_board(self) -> None:
        dialog = ConnectDialog(self, [], keyboard=False)
        dialog.keyboard.hide()

        def add() -> None:
            try:
                for setup in dialog.setups:
                    self.classroom.add_board(setup)
            except InputError as error:
                show_problem(self, "The board cannot join", str(error))

        on_accept(dialog, add)

    def _save(self, kind: str) -> None:
        def write(path: Path) -> None:
            save_table(path, results)

        if results := self.classroom.results:
            save_as(self, f"class.{kind}", f"{kind.upper()} (*.{kind})", write)
        else:
            show_problem(self, "There is no table yet", "Run a drill first.")
