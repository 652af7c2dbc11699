"""One picture of a drill with vital signs: how the patient truly was, and what was done for them."""

from itertools import groupby

from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QColor

from app.monitor.headline import Sign
from app.resuscitation.picture import Picture
from app.resuscitation.spans import Span
from app.review.care_history import is_procedure, is_synchronised, pacing_in, phases_in
from app.review.debrief import Debrief
from app.review.drill_log import DrillLog
from app.ui.debrief.axis import TimeAxis
from app.ui.debrief.blocks import WIDTH, ReportBlock, show
from app.ui.debrief.charts import Labelled, draw_band
from app.ui.debrief.interruptions import Interruptions
from app.ui.debrief.labels import LabelRows
from app.ui.debrief.timeline import cpr_stretches, true_rhythms
from app.ui.debrief.vital_plots import VitalPlots, draw_cuff
from app.ui.kit import theme
from app.ui.kit.icons import draw_icon
from app.ui.kit.panel import Brush
from app.ui.kit.theme import Inks
from app.wording.care import dose_text
from app.wording.deeds import deed_text
from app.wording.figures import isolated

GUTTER = 102.0
ROW = 23.0
SHOCKS = 22.0
MOST_LABEL_ROWS = 7
GREYS = (QColor("#566473"), QColor("#6b7887"))
WARNING = QColor("#a35a00")
STATES = {
    "No pulse": QColor("#8f1d27"),
    "Needs CPR": QColor("#7a3d78"),
    "Pulse not yet felt": GREYS[0],
    "Unstable": WARNING,
    "Stable": theme.PULSE_GROUND,
}
PACING = {False: ("No capture", GREYS[1]), True: ("Capture", theme.NO_SHOCK_GROUND)}


class CareTimeline(ReportBlock):
    """The timeline of a drill with vital signs. It has no row for what never happened."""

    def __init__(self, debrief: Debrief) -> None:
        log = debrief.log
        self.axis = TimeAxis(0.0, debrief.case.duration_s, GUTTER, WIDTH - GUTTER - 14)
        bands = {
            "Phase": _phases(log),
            "Rhythm": _rhythms(log),
            "Patient": _states(log),
            "Pacing": _pacing(log),
            "CPR": cpr_stretches(debrief),
        }
        self.bands = {title: stretches for title, stretches in bands.items() if stretches}
        self.plots = VitalPlots(log, self.axis)
        self._shocks_s = [shock.time_s for shock in log.all_shocks]
        self._interruptions = Interruptions(log, self.axis)
        self._treatments = LabelRows(treatment_labels(log), self.axis, MOST_LABEL_ROWS)
        self._top = self._interruptions.height + (SHOCKS if self._shocks_s else 4)
        self._foot = self._top + ROW * len(self.bands) + self.plots.height
        self.height = self._foot + self._treatments.height + 40

    def draw(self, brush: Brush, inks: Inks) -> None:
        for number, (title, stretches) in enumerate(self.bands.items()):
            top = self._top + ROW * number
            brush.write(title, 1, top + 14, 12, inks.text, bold=True)
            brush.box(QRectF(GUTTER, top, self.axis.width, 20), inks.tint, 0)
            draw_band(brush, self.axis, top, stretches)
        self.plots.draw(brush, inks, self._foot - self.plots.height)
        for x in map(self.axis.x, self._shocks_s):
            draw_icon(brush.painter, Sign.SHOCK, QPointF(x, self._top - 11), 9, inks.alarm)
            brush.rule(QPointF(x, self._foot - self.plots.height), QPointF(x, self._foot), inks.alarm, 0.8)
        self._interruptions.draw_through(brush, inks, self._foot)
        if self._treatments.height:
            brush.write("Treatment", 1, self._foot + 14, 12, inks.text, bold=True)
        self._treatments.draw(brush, inks, self._foot - 3)
        self.axis.draw_labels(brush, inks, self.height - 29)
        self._draw_key(brush, inks, self.height - 8)

    def moment_at(self, x: float, y: float) -> float | None:
        return self.axis.time_s(x)

    def _draw_key(self, brush: Brush, inks: Inks, baseline: float) -> None:
        """Draws the key, for the stretches that are too short to hold their names."""
        named = {name: colour for row in ("Patient", "Pacing") for _, _, name, colour in self.bands.get(row, ())}
        if any(colour == theme.RAW for *_, colour in self.bands.get("CPR", ())):
            named["sensor lost"] = theme.RAW
        x = GUTTER
        for name, colour in named.items():
            brush.box(QRectF(x, baseline - 9, 10, 10), colour, 0)
            x += 28 + brush.write(name[0].lower() + name[1:], x + 14, baseline, 11, inks.muted)
        if self.plots.cuffs:
            draw_cuff(brush, inks, x + 5, baseline - 9, baseline + 1)
            x += 28 + brush.write("what the cuff read", x + 14, baseline, 11, inks.muted)
        if left_out := self._treatments.left_out:
            brush.write(f"{left_out} more in the list of deeds", x, baseline, 11, inks.muted, room=WIDTH - x)


def shock_text(log: DrillLog, time_s: float, is_in_sync: bool) -> str:
    return ("Synchronised shock" if is_in_sync else "Shock") + show(log.energy_j(time_s), " {:g} J", "")


def treatment_labels(log: DrillLog) -> list[tuple[float, str]]:
    """Of the pacer's many settings, only each that first captured, or else the last that was tried."""
    labels = [(time_s, dose_text(dose)) for time_s, dose in log.doses]
    labels += [(deed.time_s, deed_text(deed)) for deed in filter(is_procedure, log.deeds)]
    labels += [(one.time_s, shock_text(log, one.time_s, is_synchronised(log, one))) for one in log.all_shocks]
    pacing = pacing_in(log)
    runs = groupby(pacing, lambda one: one.has_capture)
    for span, pacer, _ in [next(run) for has_capture, run in runs if has_capture] or pacing[-1:]:
        labels.append((span.start_s, f"Pacing {pacer.rate_per_min:g} a minute, {pacer.current_ma:g} mA"))
    return labels


def state_of(picture: Picture) -> str:
    """While CPR is still wanted, a patient with a pulse is called neither stable nor unstable."""
    holds = (not picture.has_pulse, picture.needs_cpr and picture.is_slow, picture.needs_cpr, picture.is_unstable, True)
    return next(state for state, is_so in zip(STATES, holds, strict=True) if is_so)


def _rhythms(log: DrillLog) -> list[Labelled]:
    """Beats with no pulse are PEA, whatever they look like."""
    stretches: list[Labelled] = []
    for start_s, stop_s, name, colour in true_rhythms(log):
        span = Span(start_s, stop_s)
        pulseless = (f"PEA: {name}", theme.NO_SHOCK_GROUND) if colour == theme.PULSE_GROUND else (name, colour)
        stretches += [(*part, name, colour) for part in log.pulseless.outside(span)]
        stretches += [(*part, *pulseless) for part in log.pulseless.inside(span)]
    return stretches


def _states(log: DrillLog) -> list[Labelled]:
    firsts = [(state, next(run).time_s) for state, run in groupby(log.pictures, state_of)]
    stops_s = [*(time_s for _, time_s in firsts[1:]), log.whole.stop_s]
    return [(start_s, stop_s, state, STATES[state]) for (state, start_s), stop_s in zip(firsts, stops_s, strict=True)]


def _phases(log: DrillLog) -> list[Labelled]:
    phases = phases_in(log)
    shown = enumerate(phases if len(phases) > 1 else ())
    return [(*one.span, isolated(one.name) or str(one.number), GREYS[place % 2]) for place, one in shown]


def _pacing(log: DrillLog) -> list[Labelled]:
    stretches: list[Labelled] = []
    for (start_s, stop_s), _, has_capture in pacing_in(log):
        goes_on = bool(stretches) and stretches[-1][1:] == (start_s, *PACING[has_capture])
        stretches.append((stretches.pop()[0] if goes_on else start_s, stop_s, *PACING[has_capture]))
    return stretches
