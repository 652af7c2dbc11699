"""What the File menu does with recordings."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QFileDialog, QWidget

from app.control import jobs
from app.control.controller import Controller
from app.ui.kit.dialogs import on_accept, show_problem
from app.ui.kit.waiting import in_background
from app.ui.recordings.importing import ImportDialog
from app.ui.recordings.joining import JoinDialog
from app.ui.recordings.library import LibraryDialog
from devices.errors import InputError
from devices.files import file_patterns
from devices.hints import options_in, respelled
from devices.recording import Ambiguous, Request
from devices.sessions.library import past_sessions

EXPORTS = {"EDF+ (*.edf)": ".edf", "CSV (*.csv)": ".csv", "WFDB (*.hea)": ".hea"}
UNDATED = {kind.replace(" (", ", without its date and time ("): suffix for kind, suffix in EXPORTS.items()}


def choose_recording(parent: QWidget, controller: Controller) -> None:
    kinds = f"Recordings ({' '.join(file_patterns())});;All files (*)"
    name, _ = QFileDialog.getOpenFileName(parent, "Open recording", "", kinds)
    if name:
        open_recording(parent, controller, Path(name))


def choose_folder(parent: QWidget, controller: Controller) -> None:
    if name := QFileDialog.getExistingDirectory(parent, "Open a folder with the files of one case"):
        open_recording(parent, controller, Path(name))


def join_another(parent: QWidget, controller: Controller) -> None:
    """Asks which files go with the one on the monitor and how they line up, and reopens it with them."""
    if case := controller.session.played_case:
        tried = case.recording.request
        dialog = JoinDialog(parent, case.path, tried.beside)
        on_accept(dialog, lambda: open_recording(parent, controller, case.path, replace(tried, beside=dialog.beside)))


def open_recording(parent: QWidget, controller: Controller, path: Path, request: Request | None = None) -> None:
    """Reads a recording in the background, and plays it.

    If the file leaves something open, such as a unit, the user is asked, and it is tried again.
    """
    tried = request or Request()

    def failed(error: InputError) -> None:
        if isinstance(error, Ambiguous) and error.columns:
            dialog = ImportDialog(parent, error, tried)
            on_accept(dialog, lambda: open_recording(parent, controller, path, dialog.request))
        else:
            show_problem(parent, "The recording cannot be opened", _in_window_words(error))

    in_background(parent, f"Reading {path.name}", jobs.reading(path, tried), controller.playback.open, failed)


def _in_window_words(error: InputError) -> str:
    if "offset_s" in options_in(error.cause):
        return f"{error.args[0]}: {respelled(error.cause, {'offset_s': 'the offset'})}"
    return str(error)


def read_differently(parent: QWidget, controller: Controller) -> None:
    """Asks how to read the file on the monitor, which opened with the wrong channel or scale, and reopens it."""
    if case := controller.session.played_case:
        question = Ambiguous(case.path, "choose what differs from what the file says").among(case.recording.columns)
        dialog = ImportDialog(parent, question, case.recording.request)
        on_accept(dialog, lambda: open_recording(parent, controller, case.path, dialog.request))


def choose_session(parent: QWidget, controller: Controller) -> None:
    dialog = LibraryDialog(parent, past_sessions(), controller.session.path)

    def open_chosen() -> None:
        if dialog.chosen:
            open_recording(parent, controller, dialog.chosen)

    on_accept(dialog, open_chosen)


def export_recording(parent: QWidget, controller: Controller) -> None:
    session = controller.session
    if not session.path:
        show_problem(parent, "Nothing to export", "Open a recording or a past session first.")
        return
    ask_and_export(parent, session.path.stem, partial(jobs.exporting, session))


def ask_and_export(parent: QWidget, stem: str, job: Callable[[Path, bool, bool], jobs.Work[None]]) -> None:
    """Asks for a file. `job` takes that, whether it may be replaced, and whether it keeps its date and time."""
    name, kind = QFileDialog.getSaveFileName(parent, "Export", f"{stem}.edf", ";;".join(EXPORTS | UNDATED))
    if name:
        confirmed = Path(name).suffix.lower() in EXPORTS.values()  # the dialog asked before replacing that very name
        target = Path(name if confirmed else name + (EXPORTS | UNDATED)[kind])
        work = job(target, confirmed and target.exists(), kind not in UNDATED)
        in_background(parent, f"Writing {target.name}", work, lambda _: None)
