"""What the File menu does with recordings."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtWidgets import QFileDialog

from app.monitor.replay import Replay
from app.review.case import Case
from app.review.export import export
from app.ui.dialogs import on_accept, show_problem
from app.ui.importing import ImportDialog
from app.ui.library import LibraryDialog
from app.ui.waiting import in_background
from devices.errors import InputError
from devices.files import file_patterns
from devices.files.recording import Ambiguous, EventKind, Request
from devices.sessions.library import past_sessions

if TYPE_CHECKING:
    from app.ui.window import MonitorWindow

EXPORTS = {"EDF+ (*.edf)": ".edf", "CSV (*.csv)": ".csv", "WFDB (*.hea)": ".hea"}


def choose_recording(window: MonitorWindow) -> None:
    kinds = f"Recordings ({' '.join(file_patterns())});;All files (*)"
    if name := QFileDialog.getOpenFileName(window, "Open recording", "", kinds)[0]:
        open_recording(window, Path(name))


def open_recording(window: MonitorWindow, path: Path, request: Request | None = None) -> None:
    tried = request or Request()

    def failed(error: InputError) -> None:
        if isinstance(error, Ambiguous) and error.columns:
            dialog = ImportDialog(window, error, tried)
            on_accept(dialog, lambda: open_recording(window, path, dialog.request))
        else:
            show_problem(window, "The recording cannot be opened", str(error))

    in_background(
        window,
        f"Reading {path.name}",
        lambda progress: Case(path, replace(tried, progress=progress)),
        lambda case: window.play(Replay(case)),
        failed,
    )


def choose_session(window: MonitorWindow) -> None:
    dialog = LibraryDialog(window, past_sessions())
    on_accept(dialog, lambda: open_recording(window, dialog.chosen) if dialog.chosen else None)


def export_recording(window: MonitorWindow) -> None:
    session = window.session
    if not (path := session.path):
        show_problem(window, "Nothing to export", "Open a recording or a past session first.")
        return
    name, kind = QFileDialog.getSaveFileName(window, "Export", f"{path.stem}.edf", ";;".join(EXPORTS))
    if name:
        confirmed = Path(name).suffix.lower() in EXPORTS.values()  # the dialog asked before replacing that very name
        target, canceller = Path(name if confirmed else name + EXPORTS[kind]), session.engine.chosen[EventKind.FILTER]
        overwrite = confirmed and target.exists()
        in_background(
            window,
            f"Writing {target.name}",
            lambda progress: export(session.case(), target, canceller, overwrite, progress),
            lambda _: None,
        )
