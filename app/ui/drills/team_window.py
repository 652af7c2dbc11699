"""The team's screen: a second window, with a plain monitor and defibrillator and the team's controls."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtGui import QCloseEvent, QGuiApplication, QMouseEvent, QPalette
from PyQt6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from app.control.drills import DrillState, DrillSteering
from app.monitor.display import AedFace, SourceInfo, TraceDisplay
from app.monitor.headline import failure_headline
from app.monitor.plain import PlainDisplay
from app.ui.drills.bar import DrillBar
from app.ui.drills.keys import ACTIONS, BREATH_KEY, FULL_SCREEN_KEY, RHYTHM_KEYS, STEP_KEYS
from app.ui.kit import theme
from app.ui.kit.full_screen import set_full_screen
from app.ui.kit.room import resize_within_screen
from app.ui.kit.shortcuts import add_keys
from app.ui.monitor.aed import AedPanel
from app.ui.monitor.banner import AdviceBanner, SourcePanel
from app.ui.monitor.bedside import BedsideFigures, DefibrillatorPanel
from app.ui.monitor.footer import Footer
from app.ui.monitor.screen import LEFT, RIGHT, SPACING
from app.ui.monitor.traces import Traces
from devices.events import Action

SIZE = (1100, 620)


class TeamWindow(QWidget):
    """It has no parent, so that no dialog of the instructor's blocks it. The main window gives it its frames."""

    closed = pyqtSignal(arguments=[])

    def __init__(self, drills: DrillSteering) -> None:
        super().__init__()
        self.setWindowTitle("cprscope: the team's screen")
        self.setMinimumSize(900, 540)
        palette = self.palette()
        palette.setColor(QPalette.ColorRole.Window, theme.BACKGROUND)
        self.setPalette(palette)
        self.notice = AdviceBanner()
        self.defibrillator = DefibrillatorPanel()
        self.clock = SourcePanel()
        self.traces = Traces()
        self.traces.prompt.hide()
        self.traces.clicked.connect(drills.press_keypad)
        self.figures = BedsideFigures()
        self.aed = AedPanel()
        self.bar = DrillBar(drills, is_teams=True)
        self._lay_out()
        self._add_keys(drills)

    def show_away_from(self, instructors: QWidget) -> None:
        """Fills another screen than the instructor's, if there is one, and then leaves them the keyboard."""
        others = [screen for screen in QGuiApplication.screens() if screen is not instructors.screen()]
        if not others:
            resize_within_screen(self, *SIZE)
            self.show()
            return
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.setScreen(others[0])
        resize_within_screen(self, *SIZE)
        self.move(others[0].availableGeometry().topLeft())
        self.showFullScreen()

    def present(self, display: PlainDisplay, drill: DrillState | None) -> None:
        self.notice.setVisible(display.notice is not None)
        self.defibrillator.setVisible(display.notice is None)
        if display.notice:
            self.notice.present(display.notice)
        self.defibrillator.present(display.defibrillator)
        self.clock.present(SourceInfo(display.clock))
        self.figures.present(display.bedside)
        self.aed.setVisible(display.aed is not None)
        self.aed.present(display.aed or AedFace())
        self.bar.present(drill)

    def present_traces(self, traces: TraceDisplay | None) -> None:
        self.traces.setVisible(traces is not None)
        if traces:
            self.traces.present(*traces)

    def fail(self, cause: str) -> None:
        """Shows nothing more of the patient, since no later frame may come."""
        self.present(PlainDisplay(failure_headline(cause)), None)
        self.present_traces(None)

    def mouseDoubleClickEvent(self, event: QMouseEvent | None) -> None:
        if event and self.clock.geometry().bottom() > event.position().y():  # lower down, it may be a missed button
            self._switch_full_screen()

    def closeEvent(self, event: QCloseEvent | None) -> None:
        self.bar.care.close_windows()
        self.closed.emit()

    def _switch_full_screen(self) -> None:
        set_full_screen(self, not self.isFullScreen())

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.addWidget(self.notice, LEFT)
        top.addWidget(self.defibrillator, LEFT)
        top.addWidget(self.clock, RIGHT)
        body = QWidget()
        across = QHBoxLayout(body)
        across.setContentsMargins(0, 0, 0, 0)
        for part, share in ((self.traces, LEFT), (self.aed, LEFT), (self.figures, RIGHT)):
            across.addWidget(part, share)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(SPACING, SPACING, SPACING, SPACING // 2)
        layout.setSpacing(SPACING)
        layout.addLayout(top, 76)
        layout.addWidget(body, 620)
        layout.addWidget(self.bar)
        layout.addWidget(Footer(), 22)

    def _add_keys(self, drills: DrillSteering) -> None:
        """The team's keys, and none of the instructor's. A number answers a quiz, and changes no rhythm."""
        keys: dict[str, Callable[[], object]] = {"Z": drills.shock, "C": drills.press_keypad}
        keys |= {key: partial(self.bar.do, action) for action, (_, key) in (ACTIONS | STEP_KEYS).items()}
        keys |= {key: partial(drills.answer, name) for name, key in RHYTHM_KEYS.items()}
        keys |= {key: run for (_, key), run in self.bar.commands().items()}
        keys[BREATH_KEY] = partial(drills.do, Action.BREATH)
        keys[FULL_SCREEN_KEY] = self._switch_full_screen
        keys["Escape"] = partial(set_full_screen, self, False)
        add_keys(self, keys)
