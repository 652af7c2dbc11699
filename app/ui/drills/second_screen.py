"""Opens and closes the team's screen, and passes the main window's frames on to it."""

from PyQt6.QtCore import QObject
from PyQt6.QtWidgets import QWidget

from app.control.controller import Controller, View
from app.monitor.display import TraceDisplay
from app.monitor.plain import plain_display, plain_traces
from app.ui.drills.team_window import TeamWindow


class SecondScreen(QObject):
    """Owns the team's window, which exists only while it is open."""

    def __init__(self, main: QWidget, controller: Controller) -> None:
        super().__init__(main)
        self._main = main
        self._controller = controller
        self.window: TeamWindow | None = None

    def is_open(self) -> bool:
        return self.window is not None

    def set_open(self, is_open: bool) -> None:
        if self.window and not is_open:
            self.window.close()
        elif is_open and not self.window:
            self.window = TeamWindow(self._controller.drills)
            self.window.closed.connect(self._forget)
            self._controller.console.set_team_has_screen(True)
            self.present(self._controller.refresh())
            self.window.show_away_from(self._main)

    def present(self, view: View) -> None:
        if self.window:
            self.window.present(plain_display(view.display, view.traces), view.drill)
            self.present_traces(view.traces)

    def present_traces(self, traces: TraceDisplay) -> None:
        if self.window:
            self.window.present_traces(plain_traces(traces))

    def fail(self, cause: str) -> None:
        if self.window:
            self.window.fail(cause)

    def _forget(self) -> None:
        if self.window:
            self.window.deleteLater()
        self.window = None
        self._controller.console.set_team_has_screen(False)
