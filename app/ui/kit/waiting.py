"""Long work, with a progress bar and a way out."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QProgressDialog, QWidget

from app.ui.kit.dialogs import plain_label, show_problem
from devices.errors import InputError
from devices.progress import Cancelled, Progress

T = TypeVar("T")
POLL_MS = 20
SHOW_AFTER_MS = 400


def in_background(
    parent: QWidget,
    title: str,
    work: Callable[[Progress], T],
    done: Callable[[T], object],
    failed: Callable[[InputError], object] | None = None,
) -> None:
    """Runs `work` in a thread behind a progress dialog, and gives its result to `done`.

    The work is stopped at its next report of progress if the user cancels.
    """
    dialog = QProgressDialog(parent)
    outcome = Future[T]()
    share_done = 0.0
    cancelled = threading.Event()
    dialog.setWindowTitle("cprscope")
    dialog.setLabel(plain_label(title))
    dialog.setMinimumWidth(380)
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.setMinimumDuration(SHOW_AFTER_MS)
    dialog.canceled.connect(cancelled.set)

    def progress(share: float) -> None:
        nonlocal share_done
        share_done = share
        if cancelled.is_set():
            raise Cancelled

    def run() -> None:
        try:
            outcome.set_result(work(progress))
        except Exception as error:
            outcome.set_exception(error)

    def poll() -> None:
        if not outcome.done():
            if not cancelled.is_set():
                dialog.setValue(min(99, round(100 * share_done)))
            return
        timer.stop()
        dialog.reset()
        dialog.deleteLater()
        if isinstance(error := outcome.exception(), InputError):
            if failed:
                failed(error)
            else:
                show_problem(parent, "That did not work", str(error))
        elif not cancelled.is_set():
            done(outcome.result())

    timer = QTimer(dialog)
    timer.timeout.connect(poll)
    timer.start(POLL_MS)
    threading.Thread(target=run, name="background", daemon=True).start()
