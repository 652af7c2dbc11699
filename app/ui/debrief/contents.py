"""What a debrief says, in order."""

from collections.abc import Iterator

from app.review.anonymous import without_identity
from app.review.care_history import is_without_arrest
from app.review.debrief import Debrief
from app.review.truth import SETTLING_S
from app.ui.debrief.blocks import PageBreak, Paragraph, ReportBlock, Row, heading, show
from app.ui.debrief.care_lists import dose_blocks, patient_blocks
from app.ui.debrief.case_blocks import chosen_strips, log_blocks
from app.ui.debrief.charts import Band
from app.ui.debrief.cpr import cpr_blocks
from app.ui.debrief.first_page import first_page
from app.ui.debrief.heart import heart_blocks
from app.ui.debrief.paper import STRIP_S, EcgStrip
from app.ui.debrief.pdf import ROOM
from app.ui.debrief.result import checklist_blocks
from app.ui.debrief.strips import shock_blocks, strip_blocks
from app.ui.debrief.team import deed_blocks, team_blocks
from app.ui.debrief.timeline import true_rhythms
from app.ui.debrief.trends import trend_blocks
from app.wording.figures import clock_text
from app.wording.rhythms import explanation
from devices.simulator.rhythms import RHYTHMS
from dsp.signals import Channel, Trace, to_samples


def contents(debrief: Debrief, is_anonymous: bool = False) -> list[ReportBlock]:
    """All the blocks of a debrief. The first page can be read by itself, and the detail follows."""
    debrief = without_identity(debrief) if is_anonymous else debrief
    if debrief.facts.get("quiz"):
        return [
            *first_page(debrief),
            *_answers(debrief),
            *_wrong_answers(debrief),
            *_markers(debrief),
            *_comparison(debrief),
            *strip_blocks(debrief),
        ]
    first = list(first_page(debrief))
    runs_over = bool(debrief.log.pictures) and sum(block.height for block in first) > ROOM
    return [
        *first,
        *([] if runs_over else [PageBreak()]),
        *_checklist(debrief),
        *patient_blocks(debrief.log),
        *dose_blocks(debrief),
        *shock_blocks(debrief),
        *team_blocks(debrief.log),
        *deed_blocks(debrief),
        *log_blocks(debrief),
        *chosen_strips(debrief),
        *cpr_blocks(debrief),
        *trend_blocks(debrief),
        *_markers(debrief),
        *_comparison(debrief),
        *strip_blocks(debrief),
        *heart_blocks(debrief),
    ]


def _checklist(debrief: Debrief) -> list[ReportBlock]:
    rows = list(checklist_blocks(debrief.facts | {"result": debrief.summary()})) if debrief.is_drill else []
    return [heading("Checklist"), *rows] if rows else []


def _wrong_answers(debrief: Debrief) -> Iterator[ReportBlock]:
    """Each wrong answer's rhythm on paper, as it was shown, and what tells it apart."""
    wrong = [answer for answer in debrief.answers if not answer.is_right]
    if wrong:
        yield heading("The wrong answers")
    for answer in wrong:
        span = next(span for span, _ in reversed(debrief.log.rhythms) if span.start_s <= answer.time_s)
        stop_s = min(span.stop_s, max(answer.time_s, span.start_s + STRIP_S))
        start_s = max(span.start_s, stop_s - STRIP_S)
        title = f"{clock_text(answer.time_s)}: {_title_of(answer.truth)}. Your answer: {_title_of(answer.given)}"
        if Channel.ECG in debrief.case.recording.rates_hz:
            cleaned = debrief.case.traces(start_s, stop_s, debrief.canceller)[Trace.CLEAN]
            doubted = debrief.doubts.within(to_samples(start_s), to_samples(stop_s))
            strip = EcgStrip(title, start_s, {"": cleaned}, doubted=doubted)
            strip.keeps_with_next = True
            yield strip
        yield Paragraph(explanation(answer))


def _markers(debrief: Debrief) -> Iterator[ReportBlock]:
    if debrief.case.markers:
        yield from (heading("Markers"), Row(("At", "Note"), (1, 6)))
    for time_s, _, text in debrief.case.markers:
        yield Row((clock_text(time_s), text), (1, 6), time_s)


def _true_rhythms(debrief: Debrief) -> Band:
    return Band("The patient's true rhythm", true_rhythms(debrief.log), debrief.case.duration_s)


def _title_of(rhythm: str) -> str:
    return RHYTHMS[rhythm].title if rhythm in RHYTHMS else "No answer"


def _answers(debrief: Debrief) -> Iterator[ReportBlock]:
    if debrief.answers:
        yield from (heading("Answers"), Row(("At", "The rhythm", "Your answer", ""), (1, 2.5, 2.5, 1)))
    for time_s, truth, answer in debrief.answers:
        cells = (clock_text(time_s), _title_of(truth), _title_of(answer), "right" if truth == answer else "wrong")
        yield Row(cells, (1, 2.5, 2.5, 1), time_s, truth != answer)


def _comparison(debrief: Debrief) -> Iterator[ReportBlock]:
    # The advice is on whether to shock an arrest, which says nothing of a patient with a pulse.
    if comparisons := [] if is_without_arrest(debrief.log) else debrief.comparisons:
        yield from (
            heading("The monitor against the truth"),
            _true_rhythms(debrief),
            Row(("From", "True rhythm", f"Right advice, after the first {SETTLING_S:g} s"), (1, 2.5, 3.5)),
        )
    for span, truth, right in comparisons:
        yield Row(
            (clock_text(span.start_s), _title_of(truth), show(right, "{:.0%} of the time", "not judged")),
            (1, 2.5, 3.5),
            span.start_s,
        )
