"""What can be done with the stretch in view: a strip, an export, or a place in the report."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QWidget

from app.control.jobs import Work
from app.review.export import export
from app.ui.kit.dialogs import ask_for_text, safe_file_name, save_as, show_problem
from app.ui.recordings.commands import ask_and_export
from app.ui.replay.desk import ReviewDesk
from app.ui.replay.printout import ON_PAPER_S, Printout, save_strip
from app.ui.replay.view import CaseView
from app.wording.figures import clock_text
from devices.errors import InputError
from dsp.signals import Channel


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


def put_in_report(desk: ReviewDesk) -> None:
    span, clock = desk.view.span, desk.view.clock
    stretch = f"{clock.text(span.start_s)} to {clock.text(span.stop_s)}"

    def add(caption: str) -> None:
        _change_report(desk, partial(desk.case.review.add_report_strip, span, caption), f"{stretch} is in the report")

    if Channel.ECG in desk.case.recording.rates_hz:
        ask_for_text(desk, f"A caption for {stretch}", "", add)
    else:
        desk.tell("The report's strips show the ECG, and this case has none", urgent=True)


def take_from_report(desk: ReviewDesk) -> None:
    """Takes out the strips under the cursor."""
    review = desk.case.review
    kept = [one for one in review.report_strips if not one.span.holds(desk.view.cursor_s)]
    if kept == review.report_strips:
        desk.tell("The cursor is on no stretch that is in the report", urgent=True)
    else:
        _change_report(desk, partial(review.set_report_strips, kept), "It is no longer in the report")


def _change_report(desk: ReviewDesk, change: Callable[[], None], news: str) -> None:
    was_signed = desk.case.review.signature is not None
    try:
        change()
    except InputError as error:
        show_problem(desk, "The report was not changed", str(error))
        return
    desk.follow_review()
    is_unsigned = was_signed and not desk.case.review.signature
    desk.tell(f"{news}. Sign the case off again." if is_unsigned else news, urgent=is_unsigned)


def _stem(view: CaseView) -> str:
    return safe_file_name(f"{view.tracing.case.path.stem} from {clock_text(view.span.start_s)}")
