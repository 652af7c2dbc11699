"""Catches the faults that nothing else did. pyqtgraph's own hook only prints, and leaves a frozen trace."""

import logging
import math
import sys
import threading
import time
import traceback
from functools import partial
from types import TracebackType

from PyQt6.QtCore import QObject, Qt, pyqtSignal

from app.monitor.engine import describe
from app.ui.classroom.window import ClassWindow
from app.ui.drills.team_window import TeamWindow
from app.ui.help.commands import show_fault
from app.ui.kit.lane import Lane
from app.ui.kit.panel import Panel
from app.ui.main_window import MainWindow

QUIET_S = 2.0  # a fault that comes again sooner is a timer's, and gets no second dialog
DRAWING = ("paintEvent", "drawBackground", "drawForeground", "resizeEvent")


class FaultHook(QObject):
    """Logs each uncaught exception once, and shows it in a dialog, as it does one that the monitor's threads logged.

    Only a fault in a thread, or in drawing the window, stops the monitor: its advice could then be stale. One in a
    dialog or a menu's command does not. A window stops by itself if it cannot work out its frame.
    """

    # Signals, because only the main thread may touch the window.
    caught = pyqtSignal(str, arguments=["cause"])
    logged = pyqtSignal(str, arguments=["cause"])

    def __init__(self, window: MainWindow | ClassWindow) -> None:
        super().__init__()
        self._window = window
        self._seen_s: dict[tuple[object, ...], float] = {}  # by the place of each fault
        self.caught.connect(window.fail)
        self.logged.connect(self._show, Qt.ConnectionType.QueuedConnection)  # a fault may come in mid-painting
        sys.excepthook = self._catch
        threading.excepthook = lambda raised: self._catch(raised.exc_type, raised.exc_value, raised.exc_traceback)
        logging.getLogger().addFilter(self._notice)  # it sees cprscope's own records, and no library's
        window.closing.connect(partial(logging.getLogger().removeFilter, self._notice))

    def _catch(self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
        error = error or kind()
        stops = threading.current_thread() is not threading.main_thread() or self._was_drawing(trace)
        if stops:
            self.caught.emit(describe(error))
        place = (kind, *((frame.f_code, line) for frame, line in traceback.walk_tb(trace)))
        last_s = self._seen_s.get(place, -math.inf)
        self._seen_s[place] = time.perf_counter()
        if math.isinf(last_s):
            logging.error("The monitor has stopped" if stops else "A fault was caught", exc_info=(kind, error, trace))
        elif self._seen_s[place] - last_s > QUIET_S and not self._window.has_failed:
            self.logged.emit(describe(error))

    def _was_drawing(self, trace: TracebackType | None) -> bool:
        """Whether Qt had called one of the window's own panels or lanes to draw itself."""
        if trace is None or trace.tb_frame.f_code.co_name not in DRAWING:
            return False
        widget = trace.tb_frame.f_locals.get("self")
        return isinstance(widget, Panel | Lane) and isinstance(widget.window(), MainWindow | ClassWindow | TeamWindow)

    def _notice(self, record: logging.LogRecord) -> bool:
        if record.exc_info and (error := record.exc_info[1]):
            self.logged.emit(describe(error))
        return True

    def _show(self, cause: str) -> None:
        show_fault(self._window, cause, goes_on=not self._window.has_failed)
