"""What can be done with the stretch in view: a strip, an export, or a place in the report."""

from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QWidget

from app.control.jobs import Work
from app.review.export import export
from app.ui.kit.dialogs import safe_file_name, save_as, show_problem
from app.ui.recordings.commands import ask_and_export
from app.ui.replay.printout import ON_PAPER_S, Printout, save_strip
from app.ui.replay.view import CaseView
from app.wording.figures import clock_text


def save_as_strip(parent: QWidget, view: CaseView, suffix: str) -> None:
    if view.span.length_s > ON_PAPER_S and not view.tracing.is_ready(view.span):
        show_problem(parent, "The strip is not ready", "This stretch is still filling in. Wait for it, or zoom in.")
        return
    printout = Printout(view.tracing, view.canvas.shown, view.landmarks, view.clock, view.span)
    save_as(parent, f"{_stem(view)}.{suffix}", f"{suffix.upper()} (*.{suffix})", partial(save_strip, printout))


def export_stretch(parent: QWidget, view: CaseView) -> None:
    case, canceller, span = view.tracing.case, view.tracing.filters[0], view.span

    def job(target: Path, overwrite: bool, keeps_start: bool) -> Work[None]:
        return lambda progress: export(case, target, canceller, overwrite, progress, keeps_start, span)

    ask_and_export(parent, _stem(view), job)


def _stem(view: CaseView) -> str:
    return safe_file_name(f"{view.tracing.case.path.stem} from {clock_text(view.span.start_s)}")
