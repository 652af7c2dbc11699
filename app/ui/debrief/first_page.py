"""The debrief's first page: the findings, the timeline, and the few figures that matter."""

from collections.abc import Iterator

from app.resuscitation.episodes import Stage
from app.resuscitation.ventilation import rises
from app.review.care_history import is_without_arrest
from app.review.case_log import is_persons
from app.review.checklist import items_of
from app.review.debrief import Debrief
from app.review.entries import EntryKind
from app.review.findings import FEWEST_COMPRESSIONS
from app.ui.debrief.blocks import Figures, Paragraph, ReportBlock, Row, ScoreBox, Text, heading
from app.ui.debrief.care_targets import care_figures
from app.ui.debrief.care_timeline import CareTimeline
from app.ui.debrief.case_blocks import either_way, particulars
from app.ui.debrief.interruptions import interruption_blocks
from app.ui.debrief.result import result_blocks
from app.ui.debrief.targets import target_figures
from app.ui.debrief.team import leader_blocks
from app.ui.debrief.timeline import CaseTimeline, shown_span
from app.wording.entries import both_times
from app.wording.episodes import STAGES
from app.wording.figures import clock_text, duration_text, isolated
from app.wording.units import co2_unit, in_chosen_units
from devices.hints import without_hint
from dsp.signals import Channel

MOST_EPISODES = 8
MOST_RISES = 4
OF_THE_MODEL = "The rhythm and the curves are the model's true values, whether or not the team had measured them."


def first_page(debrief: Debrief) -> Iterator[ReportBlock]:
    yield from _title(debrief)
    if debrief.grading:
        yield from result_blocks(debrief, debrief.grading)
    else:
        yield from (*particulars(debrief), *_findings(debrief), *either_way(debrief))
    if debrief.facts.get("quiz"):
        yield from interruption_blocks(debrief.log)
        return
    yield heading("What happened")
    if debrief.log.pictures:
        yield from (CareTimeline(debrief), Paragraph(OF_THE_MODEL))
    else:
        yield CaseTimeline(debrief)
    yield from interruption_blocks(debrief.log)
    if not debrief.is_drill:
        yield from _episodes(debrief)
    if figures := [*care_figures(debrief), *(target_figures(debrief) if debrief.course.arrests else ())]:
        yield heading("Against the targets")
        yield from (
            Figures(figures[first : first + Figures.ACROSS]) for first in range(0, len(figures), Figures.ACROSS)
        )
    yield from map(Paragraph, _caveats(debrief))
    yield from (Paragraph(f"This file: {without_hint(remark)}.", urgent=True) for remark in debrief.remarks)


def _title(debrief: Debrief) -> Iterator[ReportBlock]:
    facts = debrief.facts
    started = debrief.case.identity.started
    yield Text(str(facts.get("drill") or facts.get("source") or debrief.case.path.name), 26, bold=True)
    if who := facts.get("trainee") or (f"Simulated rescuer: {facts['stand_in']}" if facts.get("stand_in") else ""):
        yield Text(str(who), 18, bold=True)
    yield from leader_blocks(debrief.log)
    has_targets = not (facts.get("quiz") or is_without_arrest(debrief.log))
    details = (
        f"{started:%Y-%m-%d %H:%M}" + ("" if debrief.is_drill else f":{started:%S}") if started else "",
        f"lasted {clock_text(debrief.case.duration_s)}",
        f"{debrief.performance.guideline.title} targets" if has_targets else "",
        debrief.conditions.algorithm.title if debrief.is_drill and not facts.get("quiz") else "",
        "rate only" if Channel.KEY in debrief.case.recording.rates_hz and not is_without_arrest(debrief.log) else "",
        f"assessor: {isolated(str(facts['assessor']))}" if facts.get("assessor") else "",
        "exam" if facts.get("exam") else "",
        "times count from the recording's start" if not debrief.is_drill else "",
    )
    yield Text("  ·  ".join(filter(None, details)))


def _findings(debrief: Debrief) -> Iterator[ReportBlock]:
    """The box with a real case's findings.

    A real case gets no score: one number would say too little of it, and be taken too seriously.
    """
    lines = [f"{number}. {finding.shown}" for number, finding in enumerate(debrief.findings, 1)]
    title = "Findings, the most harmful first" if lines else "No findings"
    yield ScoreBox("", -1, lines or [_why_no_findings(debrief)], title, [one.moment_s for one in debrief.findings])


def _why_no_findings(debrief: Debrief) -> str:
    if not debrief.course.arrests:
        return "No arrest was found in this recording, so nothing is judged."
    if not debrief.knows_cpr:
        return "There was no compression sensor, so CPR could not be judged."
    if len(debrief.performance.compressions) < FEWEST_COMPRESSIONS:
        return "Too little CPR was recorded to judge."
    return "Nothing that was measured was far from its target."


def _episodes(debrief: Debrief) -> Iterator[ReportBlock]:
    episodes = debrief.course.episodes[1:]
    widths = (1.7, 1, 1.4, 6)
    if episodes:
        yield Row(("From", "Episode", "Lasted", "How it is known"), widths)
    for span, stage, why in episodes[:MOST_EPISODES]:
        lasted = duration_text(min(span.stop_s, debrief.case.duration_s) - span.start_s)
        cells = (
            both_times(debrief.case.identity.started, span.start_s),
            STAGES[stage],
            "" if stage is Stage.END else lasted,
        )
        yield Row((*cells, f"Proposed: {in_chosen_units(why)}" if why else "Set by the reviewer"), widths, span.start_s)
    if len(episodes) > MOST_EPISODES:
        yield Paragraph(f"The timeline shows {len(episodes) - MOST_EPISODES} more.")


def _caveats(debrief: Debrief) -> Iterator[str]:
    course = debrief.course
    items = items_of(debrief.facts)
    cpr = [one for one in (*debrief.entries, *debrief.removed_entries) if one.kind is EntryKind.CPR]
    if found := rises(course.seen.etco2, course.arrests):
        listed = found[:MOST_RISES]
        unit = co2_unit()
        told = (
            f"from {unit.number(one.from_mmhg)} to {unit.text(one.to_mmhg)} at {clock_text(one.time_s)}"
            for one in listed
        )
        yield f"EtCO₂ rose {', and '.join(told)}. Such a rise suggests that circulation has returned."
    if any(mark.why for mark in course.marks) and not debrief.signature:
        yield "Episodes are proposed from signals, which cannot prove a pulse. Check them against the team's record."
    if debrief.has_sensor and any(one.original or is_persons(one) for one in cpr):
        yield "A reviewer has changed the times of CPR, and the figures follow their word."
    if course.arrests and not debrief.is_drill:
        is_cut = shown_span(debrief).length_s < debrief.case.duration_s
        yield "Only the time in arrest is judged." + (
            " The timeline leaves out the time far from it." if is_cut else ""
        )
    if Channel.CO2 in debrief.case.recording.rates_hz and not (course.seen.etco2 or debrief.is_drill):
        yield "The CO₂ channel shows no breath, so there is no EtCO₂. It must be a capnogram, and not a trend."
    if (mount := debrief.case.recording.mount) and not is_without_arrest(debrief.log):
        yield f"Depth comes from a {mount}, which does not move quite as the chest does. It is only a rough guide."
        yield "Leaning was not measured, and a mattress's give counts as depth."
    if debrief.grading and (open_items := set(items) - set(debrief.grading.entries.standing)):
        yield f"The result leaves out {len(open_items)} of the checklist's {len(items)} items, which nobody assessed."
    if is_without_arrest(debrief.log):
        return
    if not course.arrests and course.breath_log.given:
        figures = debrief.summary()
        yield f"{figures['breaths']:.0f} breaths were measured, of about {figures['breath_ml']:.0f} ml each."
    if not debrief.has_sensor:
        entered = " Its times were entered." if debrief.knows_cpr else ""
        yield f"There was no compression sensor, so CPR was not measured.{entered}"
    elif debrief.sensor_was_lost:
        lost = duration_text(sum(span.length_s for span in course.without_sensor))
        how = "gave nothing to measure" if course.unmeasured else "was lost"
        yield f"The compression sensor {how} for {lost}. That time is not judged."
    if debrief.has_sensor and course.jolts:
        yield (
            "One lone jolt was not counted as CPR."
            if course.jolts == 1
            else f"{course.jolts} lone jolts were not counted as CPR."
        )
