"""The instructor's panel: the truth, and the controls that steer the patient and the phases."""

from collections.abc import Callable, Sequence
from functools import partial

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import (
    QHBoxLayout,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from app.control.console import Console, ConsoleState
from app.control.drills import DrillSteering
from app.review.checklist import Checklist
from app.ui.debrief.assessing import ItemList
from app.ui.drills.patient_page import PatientPage
from app.ui.kit import theme
from app.ui.kit.buttons import bar_button, latching_button
from app.ui.kit.dialogs import plain_label

WIDTH = 340
DOUBLE_CLICK_MS = 500
LONGEST_BUTTON = WIDTH - 60
STEPPING_BACK = "Step back to the start of a phase. The drill then counts as teaching, and is no test."


class WaysPage(QWidget):
    """The phase that is running, the ways on from it, and the ways back."""

    def __init__(self, console: Console) -> None:
        super().__init__()
        self._console = console
        self._ways: object = None
        self.now = plain_label("")
        self.onward = QVBoxLayout()
        self.back = QVBoxLayout()
        self._settling = QTimer(self)
        self._settling.setSingleShot(True)
        layout = QVBoxLayout(self)
        layout.addWidget(self.now)
        layout.addLayout(self.onward)
        layout.addSpacing(12)
        layout.addWidget(plain_label(STEPPING_BACK))
        layout.addLayout(self.back)
        layout.addStretch(1)

    def present(self, state: ConsoleState) -> None:
        self.now.setText(f"Now: {state.phase}")
        if (ways := (state.next_phase, state.branches, state.earlier)) == self._ways:
            return
        self._ways = ways
        go_to, step_back = partial(self._once, self._console.go_to), partial(self._once, self._console.step_back)
        onward = f"Next phase: {state.next_phase}" if state.next_phase else "End the drill"
        _fill(self.onward, [(words, partial(go_to, to)) for words, to in ((onward, None), *state.branches)])
        _fill(self.back, [(f"Back to {title}", partial(step_back, number)) for title, number in state.earlier])

    def _once(self, go: Callable[..., None], number: int | None) -> None:
        """A double click would otherwise skip a phase, since the next one's button takes the same place."""
        if not self._settling.isActive():
            self._settling.start(DOUBLE_CLICK_MS)
            go(number)


class ConsolePanel(QWidget):
    """It stands beside the monitor, and is hidden while it has no state."""

    def __init__(self, console: Console, drills: DrillSteering) -> None:
        super().__init__()
        self._drills = drills
        self._steered: object = None
        self._listed: Checklist | None = None
        self.items: ItemList | None = None
        self.truth = plain_label("")
        self.truth.setFont(theme.font(15, bold=True))
        self.truth.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.truth.setMinimumHeight(3 * self.truth.fontMetrics().lineSpacing())  # so that no button moves
        self.pause_button = latching_button("", lambda: drills.pause(not drills.is_paused))
        self.patient = PatientPage(console, drills)
        self.phases = WaysPage(console)
        self.tabs = QTabWidget()
        self.tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        if tab_bar := self.tabs.tabBar():
            tab_bar.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.tabs.addTab(_scrolling(self.patient), "Patient")
        self.tabs.addTab(_scrolling(self.phases), "Phases")
        self._lay_out(bar_button("Hide", partial(console.set_open, False)))
        self.hide()

    def present(self, state: ConsoleState | None) -> None:
        self.setVisible(state is not None)
        if not state:
            return
        if self._steered is not self._drills.scenario:
            self._steered = self._drills.scenario
            self.patient.clear()
        self.truth.setText(_truth(state))
        self.pause_button.setChecked(state.is_paused)
        self.pause_button.setText("Go on (Space)" if state.is_paused else "Pause (Space)")
        self.tabs.setVisible(not state.is_quiz)
        self.patient.present(state)
        self.phases.present(state)
        self._follow_checklist()

    def hasHeightForWidth(self) -> bool:
        """Its pages scroll, so it takes the monitor's height, and never the footer's room."""
        return False

    def _lay_out(self, hide_button: QPushButton) -> None:
        self.setFixedWidth(WIDTH)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
        top = QHBoxLayout()
        top.addWidget(plain_label("Instructor only", urgent=True), 1)
        top.addWidget(self.pause_button)
        top.addWidget(hide_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(top)
        layout.addWidget(self.truth)
        layout.addWidget(self.tabs, 1)
        layout.addStretch()  # for a quiz, which has no pages

    def _follow_checklist(self) -> None:
        if (checklist := self._drills.checklist) is self._listed:
            return
        self._listed = checklist
        if self.items:  # or the next trainee's ticks would go into the last one's list
            self.tabs.removeTab(self.tabs.indexOf(self.items))
            self.items.deleteLater()
        self.items = ItemList(checklist, self._drills.assessor) if checklist and checklist.items else None
        if self.items:
            self.items.setMinimumSize(0, 0)
            self.items.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            for button in self.items.buttons.values():  # there is room for the sign alone
                sign, _, words = button.text().partition(" ")
                button.setText(sign)
                button.setToolTip(words)
                button.setFixedWidth(36)
            self.tabs.addTab(self.items, "Checklist")


def _truth(state: ConsoleState) -> str:
    pacing = {True: "The pacer captures.", False: "The pacer does not capture.", None: ""}
    return " ".join(filter(None, (f"{state.truth}.", pacing[state.has_capture], state.cause)))


def _scrolling(page: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidget(page)
    area.setWidgetResizable(True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area


def _fill(layout: QLayout, commands: Sequence[tuple[str, Callable[[], object]]]) -> None:
    """Replaces the buttons of a layout. Their words may be a user's, and of any length."""
    while (item := layout.takeAt(0)) and (old := item.widget()):
        old.hide()
        old.deleteLater()
    for words, act in commands:
        button = bar_button("", act)
        short = button.fontMetrics().elidedText(" ".join(words.split()), Qt.TextElideMode.ElideRight, LONGEST_BUTTON)
        button.setText(short.replace("&", "&&"))
        layout.addWidget(button)
