"""A case's view with its lists and tools, kept in step with its analysis and its review."""

from functools import partial
from html import escape

from PyQt6.QtCore import Qt, QTimer, pyqtSignal
from PyQt6.QtWidgets import (
    QComboBox,
    QDialog,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QSizePolicy,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from app.control.filling import Filling
from app.control.jobs import Work
from app.review.case import Case
from app.review.case_clock import CaseClock
from app.review.debrief import Debrief, debrief
from app.review.landmarks import Landmark, landmarks_of, neighbour
from app.review.overview import overview_of
from app.review.tracks import CLEANED, SECOND, Tracing, is_close
from app.ui.kit.buttons import bar_button
from app.ui.kit.dialogs import plain_label, set_urgent
from app.ui.kit.room import narrow_box, resize_within_screen
from app.ui.kit.strip import RhythmStrip
from app.ui.replay.landmark_list import LandmarkList
from app.ui.replay.markers import MarkerList
from app.ui.replay.view import CaseView
from app.wording.figures import method_title
from app.wording.remarks import recording_warnings
from dsp.cancellers import CANCELLERS

FIRST_S = 8.0
FILL_EVERY_MS = 250
ROUND_A_PAUSE_S = 3.0
SIDE_PX = 270


class ReviewDesk(QDialog):
    """The dialog round a `CaseView`. It shows the traces at once, and the rest as the analysis brings it."""

    sought = pyqtSignal(float, arguments=["time_s"])  # to be replayed

    def __init__(
        self, parent: QWidget, case: Case, at_s: float, canceller: str, debriefing: Work[Debrief] | None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Inspect: {case.path.stem}")
        resize_within_screen(self, parent.width(), parent.height())
        self.case = case
        self.debrief: Debrief | None = None
        self.view = CaseView(Tracing(case, canceller), CaseClock(case.duration_s, case.identity.started))
        self.plots = list(self.view.canvas.plots.values())
        self.curves = list(self.view.canvas.curves.values())
        self.calipers = self.view.calipers
        self.filters = [_filter_box(canceller), _filter_box(None)]
        self.time = QLineEdit()
        self.place, self.reading, self.progress, self.news = QLabel(), QLabel(), QLabel(), plain_label("")
        self.strip = RhythmStrip()
        self.listed = LandmarkList()
        self.markers = MarkerList(case, here_s=lambda: self.view.cursor_s)
        self.side = QTabWidget()
        self._lay_out()
        self._connect()
        self._list_landmarks()
        self.go_to(at_s, FIRST_S)
        self.filling = Filling(self.view.tracing, debriefing or partial(debrief, case))
        self.finished.connect(self.filling.stop)
        self.destroyed.connect(self.filling.stop)
        self._polling = QTimer(self)
        self._polling.timeout.connect(self._fill_in)
        self._polling.start(FILL_EVERY_MS)
        self.finished.connect(self._polling.stop)
        self.tell(". ".join(recording_warnings(case.recording)))
        self.view.canvas.setFocus()

    @property
    def view_s(self) -> tuple[float, float]:
        return self.view.span

    @property
    def hatched(self) -> list[tuple[object, object]]:
        return self.view.canvas.hatched

    @property
    def is_filled(self) -> bool:
        return not self._polling.isActive()

    def go_to(self, middle_s: float, width_s: float | None = None) -> None:
        self.view.go_to(middle_s, width_s)

    def go_to_neighbour(self, of_pauses: bool, is_later: bool) -> None:
        landmarks = self.view.landmarks
        if found := neighbour(landmarks.pauses if of_pauses else landmarks.events, self.view.cursor_s, is_later):
            self._go_to_landmark(found)
        elif of_pauses and not self.debrief:
            self.tell("The pauses have not been found yet")
        else:
            self.tell(f"There is no {'later' if is_later else 'earlier'} {'pause' if of_pauses else 'event'}")

    def show_wall_clock(self, by_wall: bool) -> None:
        if not self.view.clock.started:
            self.tell("When it began is not known. Enter that in the debrief, under This case.", urgent=True)
            return
        self.view.use_clock(self.view.clock._replace(by_wall=by_wall))
        self._list_landmarks()

    def take_debrief(self, found: Debrief) -> None:
        self.debrief = found
        self.view.canvas.depth_target = found.course.guideline.depth_mm
        self.markers.list_anew()
        self._list_landmarks()

    def follow_review(self) -> None:
        """Shows what follows from a change of the markers or the review."""
        if self.debrief:
            self.take_debrief(self.debrief.revised())
        else:
            self._list_landmarks()

    def tell(self, words: str, urgent: bool = False) -> None:
        self.news.setText(words)
        self.news.setToolTip(f"<qt>{escape(words)}")
        set_urgent(self.news, urgent)

    def _go_to_landmark(self, landmark: Landmark) -> None:
        """Goes to its start. The view widens if it must, to show a pause with the compressions on either side."""
        width_s = max(self.view.span.length_s, landmark.length_s + 2 * ROUND_A_PAUSE_S if landmark.length_s else 0)
        self.go_to(sum(landmark.span) / 2, width_s)
        self.view.point_at(landmark.time_s)
        self.listed.select(landmark)
        self.tell(landmark.text)

    def _go_to_typed(self) -> None:
        try:
            self.go_to(self.view.clock.read(self.time.text()))
        except ValueError as error:
            self.tell(str(error), urgent=True)
            return
        self.tell("")
        self.time.clear()
        self.view.canvas.setFocus()

    def _use_filters(self) -> None:
        tracing = self.view.tracing
        before = tracing.cleaned
        tracing.use_filters([name for box in self.filters if (name := box.currentData())])
        self.view.show_track(SECOND, len(tracing.filters) > 1)
        if tracing.cleaned is not before:
            self.filling.clean()
            self._polling.start()

    def _fill_in(self) -> None:
        is_done = self.filling.is_done  # asked first, so that the last redraw has everything
        if is_done:
            self._polling.stop()
        if not self.debrief and (found := self.filling.debrief):
            self.take_debrief(found.revised())  # with any marker that was added meanwhile
        elif not self.debrief:
            self.view.show_landmarks(self.view.landmarks._replace(stretches=self.case.stretches))
        if is_done or not is_close(self.view.span):
            self.view.redraw()
        self._show_place()
        if problem := self.filling.problem:
            self.tell(problem, urgent=True)
        self.progress.setText("" if is_done else self.filling.doing)

    def _list_landmarks(self) -> None:
        self.view.show_landmarks(landmarks_of(self.case, self.debrief))
        self.listed.present(self.view.landmarks, self.view.clock)
        self._show_place()

    def _show_place(self) -> None:
        self.place.setText(f"Cursor: {self.view.clock.both(self.view.cursor_s, 1)}")
        self.reading.setText(self.view.reading)
        overview = overview_of(self.case, self.view.cursor_s)
        self.strip.present(overview._replace(stretches=self.view.landmarks.stretches))

    def _connect(self) -> None:
        self.view.changed.connect(self._show_place)
        self.strip.sought.connect(self.go_to)
        self.listed.chosen.connect(self._go_to_landmark)
        self.markers.chosen.connect(self.go_to)
        self.markers.changed.connect(self.follow_review)
        self.time.returnPressed.connect(self._go_to_typed)
        for box in self.filters:
            box.currentIndexChanged.connect(self._use_filters)

    def _lay_out(self) -> None:
        self.strip.setFixedHeight(44)
        self.side.setFixedWidth(SIDE_PX)
        self.side.addTab(self.listed, "Events and pauses")
        self.side.addTab(self.markers, "Markers")
        middle = QHBoxLayout()
        middle.addWidget(self.view, 1)
        middle.addWidget(self.side)
        self.rows = layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 2, 6, 4)
        layout.setSpacing(4)
        layout.addLayout(self._tools())
        layout.addLayout(middle, 1)
        layout.addWidget(self.strip)
        layout.addLayout(self._footer())

    def _tools(self) -> QHBoxLayout:
        tools = QHBoxLayout()
        self.time.setPlaceholderText("Go to a time (G)")
        self.time.setFixedWidth(125)
        tools.addWidget(self.time)
        for text, act in (
            ("← Event", partial(self.go_to_neighbour, False, False)),
            ("Event →", partial(self.go_to_neighbour, False, True)),
            ("← Pause", partial(self.go_to_neighbour, True, False)),
            ("Pause →", partial(self.go_to_neighbour, True, True)),
            ("Zoom in", partial(self.view.zoom_by, 2)),
            ("Zoom out", partial(self.view.zoom_by, 0.5)),
            ("Whole case", lambda: self.go_to(self.view.cursor_s, self.case.duration_s)),
        ):
            tools.addWidget(button := bar_button(text, act))
            button.setAutoDefault(False)
        tools.addStretch()
        if self.view.tracks[CLEANED]:
            for widget in (QLabel("Filter"), self.filters[0], QLabel("beside"), self.filters[1]):
                tools.addWidget(widget)
        return tools

    def _footer(self) -> QHBoxLayout:
        footer = QHBoxLayout()
        footer.setSpacing(24)
        self.news.setWordWrap(False)
        self.news.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        footer.addWidget(self.place)
        footer.addWidget(self.news, 1)
        footer.addWidget(self.progress)
        footer.addWidget(self.reading)
        return footer


def _filter_box(chosen: str | None) -> QComboBox:
    """The filters to choose from. If none is chosen, the box also offers that."""
    box = narrow_box(letters=11)
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # after a click, the keys still belong to the view
    if chosen is None:
        box.addItem("no other", None)
    for name in CANCELLERS.names:
        box.addItem(method_title(name), name)
    box.setCurrentIndex(max(0, box.findData(chosen)))
    return box
