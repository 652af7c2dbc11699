"""What a debrief says, in order."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from app.resuscitation.guidelines import Target
from app.resuscitation.spans import Span
from app.resuscitation.timeline import Stretch
from app.review.debrief import Debrief
from app.review.performance import CprPerformance
from app.ui.debrief.blocks import Figure, Figures, ReportBlock, Row, ScoreBox, Text, heading, show
from app.ui.debrief.charts import STRIP_S, Band, EcgStrip, Series
from app.ui.debrief.heart import heart_blocks
from app.ui.kit import theme
from app.ui.kit.strip import NAMES, rhythm_colour
from app.wording.figures import clock_text
from devices.events import EventKind, ShockOutcome
from devices.simulator.rhythms import RHYTHMS
from dsp.rhythm.terms import Advice, Rhythm
from dsp.signals import Channel, Trace, to_samples

MOST_STRIPS = 6
LEAST_STRETCH_S = 10.0
WHY_NO_EFFECT = ": this patient needs more good CPR first, and a pause of under 10 s"


def contents(debrief: Debrief) -> list[ReportBlock]:
    parts = [_opening(debrief), _answers(debrief)]
    if debrief.has_sensor and debrief.performance.compressions and not debrief.facts.get("quiz"):
        performance = debrief.performance
        parts += [_figures(performance), _charts(debrief), _rhythm(debrief), _cycles(performance), _pauses(performance)]
    else:
        parts.append(_rhythm(debrief))
    return [
        block
        for part in (*parts, _events(debrief), _comparison(debrief), _strips(debrief), heart_blocks(debrief))
        for block in part
    ]


def _title_of(rhythm: str) -> str:
    return RHYTHMS[rhythm].title if rhythm in RHYTHMS else "No answer"


def _opening(debrief: Debrief) -> Iterator[ReportBlock]:
    facts = debrief.facts
    score = debrief.score
    who = facts.get("trainee") or (f"Simulated rescuer: {facts['stand_in']}" if facts.get("stand_in") else "")
    yield Text(str(facts.get("drill") or facts.get("source") or debrief.case.path.name), 26, bold=True)
    if who:
        yield Text(str(who), 18, bold=True)
    details = (str(facts.get("started", ""))[:16].replace("T", " "), f"lasted {clock_text(debrief.case.duration_s)}")
    targets = f"{debrief.performance.guideline.title} targets"
    yield Text("  ·  ".join(filter(None, (*details, targets, "exam" if facts.get("exam") else ""))))
    yield from (Text(caveat, bold=True) for caveat in _caveats(debrief))
    if not score.parts:
        why = (
            "Too little was done to score."
            if debrief.has_sensor
            else "There was no compression sensor, so CPR was not measured."
        )
        yield ScoreBox("–", -1, [why], "No score")
        return
    lines = [f"{number}. {advice}" for number, advice in enumerate(score.advice, 1)]
    title = "Improve first" if lines else "Good as far as it went" if debrief.ended_early else "Well done"
    yield ScoreBox(
        f"{score.points:.0f}", score.points / 100, lines or ["Everything that was measured was on target."], title
    )
    yield Text("Marks out of 100:  " + "  ·  ".join(f"{p.name} {100 * p.mark:.0f}" for p in score.parts), above=4)


def _caveats(debrief: Debrief) -> Iterator[str]:
    if debrief.ended_early:
        last = [RHYTHMS[comparison.truth] for comparison in debrief.comparisons[-1:] if not debrief.facts.get("quiz")]
        left = ", and the patient still needed a shock" if any(rhythm.shockable for rhythm in last) else ""
        yield f"The drill was ended early{left}."
    if debrief.has_sensor and debrief.sensor_was_lost:
        yield "The compression sensor was lost for a while. That time is not judged."
    if debrief.performance.excused:
        yield "Long waits in an organised rhythm are not judged: there may have been a pulse. They are under Pauses."


def _figures(performance: CprPerformance) -> Iterator[ReportBlock]:
    figures = performance.figures
    times_s = performance.times_s
    longest = max(performance.pauses, key=lambda pause: pause.length_s, default=Span(times_s[0], times_s[0]))

    def worst_s(errors: np.ndarray) -> float | None:
        return float(times_s[np.nanargmax(errors)]) if np.isfinite(errors).any() else None

    def share(name: str) -> str:
        return show(figures[name], "{:.0%} on target", "")

    off_depth = performance.depths_mm - performance.guideline.depth_mm.middle
    off_rate = performance.rates_per_min - performance.guideline.rate_per_min.middle
    yield Figures(
        [
            Figure(
                "Depth", show(figures["mean_depth_mm"], "{:.0f} mm"), share("depth_in_target"), worst_s(abs(off_depth))
            ),
            Figure(
                "Rate",
                show(figures["mean_rate_per_min"], "{:.0f} a minute"),
                share("rate_in_target"),
                worst_s(abs(off_rate)),
            ),
            Figure(
                "Full recoil",
                show(figures["full_recoil"], "{:.0%}"),
                show(figures["mean_leaning_mm"], "mean leaning {:.0f} mm", ""),
                worst_s(performance.leanings_mm),
            ),
            Figure(
                "Compression fraction",
                show(figures["compression_fraction"], "{:.0%}"),
                f"{len(times_s)} compressions",
                longest.start_s,
            ),
        ]
    )
    first_shock_s = performance.shocks[0].time_s if performance.shocks else None
    since = "after CPR was called for" if performance.wanted else "after the start"
    yield Figures(
        [
            Figure(
                "Longest pause",
                show(figures["longest_pause_s"], "{:.1f} s", "none"),
                f"{len(performance.pauses)} in all" if performance.pauses else "",
                longest.start_s,
            ),
            Figure("First compression", show(performance.first_compression_s, "{:.0f} s"), since, times_s[0]),
            Figure(
                "First shock",
                show(performance.first_shock_s, "{:.0f} s", "none logged"),
                since if performance.shocks else "",
                first_shock_s,
            ),
            Figure(
                "Fatigue",
                show(round(-performance.fatigue_mm, 0) + 0.0, "{:+.0f} mm").replace("-", "−"),  # never −0
                "depth, last quarter against first",
                times_s[len(times_s) * 3 // 4],
            ),
        ]
    )


def _charts(debrief: Debrief) -> Iterator[ReportBlock]:
    performance = debrief.performance
    guideline = debrief.performance.guideline
    yield heading("Each compression, and their distribution")
    for title, values, target, scale in (
        ("Depth, mm", performance.depths_mm, guideline.depth_mm, Target(10, 90)),
        ("Rate, a minute", performance.rates_per_min, guideline.rate_per_min, Target(50, 170)),
        ("Leaning, mm", performance.leanings_mm, Target(0, guideline.most_leaning_mm), Target(0, 20)),
    ):
        if np.isfinite(values).any():
            yield Series(title, performance.times_s, values, debrief.case.duration_s, target, scale)


def _rhythm(debrief: Debrief) -> Iterator[ReportBlock]:
    if Channel.ECG in debrief.case.recording.rates_hz:
        runs = [list(run) for _, run in groupby(debrief.stretches, lambda stretch: (stretch.rhythm, stretch.advice))]
        shown = [
            (r[0].start_s, r[-1].stop_s, NAMES.get(r[0].rhythm, "?"), rhythm_colour(r[0].rhythm, r[0].advice))
            for r in runs
        ]
        yield Band("The rhythm, as the monitor read it", shown, debrief.case.duration_s)
    grounds = {name: theme.SHOCK_GROUND if one.shockable else theme.PULSE_GROUND for name, one in RHYTHMS.items()}
    grounds |= {"pea": theme.NO_SHOCK_GROUND, "asystole": rhythm_colour(Rhythm.ASYSTOLE, Advice.NO_SHOCK)}
    truth = [(*c.span, _title_of(c.truth), grounds[c.truth]) for c in debrief.comparisons]
    if truth:
        yield Band("The patient's true rhythm", truth, debrief.case.duration_s)


def _cycles(performance: CprPerformance) -> Iterator[ReportBlock]:
    columns = {
        "compressions": ("Compressions", "{:.0f}"),
        "mean_depth_mm": ("Depth", "{:.0f} mm"),
        "mean_rate_per_min": ("Rate", "{:.0f}"),
        "full_recoil": ("Full recoil", "{:.0%}"),
        "compression_fraction": ("Fraction", "{:.0%}"),
        "longest_pause_s": ("Longest pause", "{:.1f} s"),
    }
    widths = [1.2] + [1.0] * len(columns)
    yield heading("Two-minute cycles")
    yield Row(["Cycle", *(title for title, _ in columns.values())], widths)
    for span, figures in performance.cycles:
        cells = (show(figures[name], layout, "–") for name, (_, layout) in columns.items())
        yield Row([f"{clock_text(span.start_s)}–{clock_text(span.stop_s)}", *cells], widths, span.start_s)


def _pauses(performance: CprPerformance) -> Iterator[ReportBlock]:
    limit_s = performance.guideline.longest_pause_s
    widths = (1, 1, 5)
    if pauses := sorted([*performance.pauses, *performance.excused]):
        yield from (heading("Pauses"), Row(("From", "Lasted", ""), widths))
    for pause in pauses:
        shocks = performance.shocks_in(pause)
        excused = pause in performance.excused
        too_long = pause.length_s > limit_s and not excused
        notes = []
        if too_long:
            notes.append(f"over {limit_s:g} s")
        if excused:
            notes.append("in an organised rhythm, so not judged")
        if shocks:
            before_s = shocks[0].time_s - pause.start_s
            after_s = pause.stop_s - shocks[-1].time_s
            notes.append(f"{before_s:.1f} s before a shock and {after_s:.1f} s after")
        yield Row(
            (clock_text(pause.start_s), f"{pause.length_s:.1f} s", "; ".join(notes)), widths, pause.start_s, too_long
        )


def _events(debrief: Debrief) -> Iterator[ReportBlock]:
    if events := sorted([*debrief.case.shocks, *debrief.case.markers]):
        yield from (heading("Shocks and markers"), Row(("At", "What", ""), (1, 1, 5)))
    for time_s, kind, text in events:
        why = WHY_NO_EFFECT if kind is EventKind.SHOCK and text == ShockOutcome.NO_EFFECT else ""
        yield Row((clock_text(time_s), kind.capitalize(), text + why), (1, 1, 5), time_s)


def _answers(debrief: Debrief) -> Iterator[ReportBlock]:
    if debrief.answers:
        yield from (heading("Answers"), Row(("At", "The rhythm", "Your answer", ""), (1, 2.5, 2.5, 1)))
    for time_s, truth, answer in debrief.answers:
        cells = (clock_text(time_s), _title_of(truth), _title_of(answer), "right" if truth == answer else "wrong")
        yield Row(cells, (1, 2.5, 2.5, 1), time_s, truth != answer)


def _comparison(debrief: Debrief) -> Iterator[ReportBlock]:
    if comparisons := debrief.comparisons:
        yield from (
            heading("The monitor against the truth"),
            Row(("From", "True rhythm", "Right advice, after the first 8 s"), (1, 2.5, 3.5)),
        )
    for span, truth, right in comparisons:
        yield Row(
            (clock_text(span.start_s), _title_of(truth), show(right, "{:.0%} of the time", "not judged")),
            (1, 2.5, 3.5),
            span.start_s,
        )


def _read_as(stretch: Stretch) -> str:
    reading = f"read as {NAMES[stretch.rhythm]}" if stretch.rhythm in NAMES else "rhythm unclear"
    return f"{reading}, during CPR" if stretch.compressing else reading


def _strips(debrief: Debrief) -> Iterator[ReportBlock]:
    """Before each shock, and in the longest stretch of each rhythm."""
    case = debrief.case
    moments = [(shock.time_s - STRIP_S, "before a shock") for shock in case.shocks]
    lasting = sorted(
        (s for s in debrief.stretches if s.stop_s - s.start_s >= LEAST_STRETCH_S), key=lambda s: s.stop_s - s.start_s
    )
    longest = {s.rhythm: s for s in lasting if s.rhythm is not Rhythm.UNKNOWN or s.compressing}
    named = [((s.start_s + s.stop_s - STRIP_S) / 2, _read_as(s)) for s in longest.values()]
    for number, (start_s, why) in enumerate(sorted((named + moments)[:MOST_STRIPS])):
        if not number:
            yield heading("ECG strips")
        traces = case.traces(start_s := max(0.0, start_s), start_s + STRIP_S, debrief.canceller)
        shown = {"measured": traces[Trace.ECG], "cleaned": traces[Trace.CLEAN]}
        doubted = debrief.doubts.within(to_samples(start_s), to_samples(start_s + STRIP_S))
        yield EcgStrip(f"{clock_text(start_s)}: {why}", start_s, shown, doubted=doubted)
