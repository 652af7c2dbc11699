"""ECG strips on standard paper. On an A4 page they are true to scale."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt

from app.ui.debrief.blocks import WIDTH, ReportBlock
from app.ui.kit import theme
from app.ui.kit.lane_ground import MM_PER_MV, MM_PER_S
from app.ui.kit.panel import CENTRE, RIGHT, Brush
from app.ui.kit.theme import Inks
from app.wording.doubts import Doubted
from dsp.signals import RATE_HZ, Samples, to_samples

SCALE = f"{MM_PER_S} mm/s, {MM_PER_MV} mm/mV"
STRIP_S = 7.0
MM = 1020 / 210  # units: the blocks and the page's margins span an A4 page
LEAD_IN_MM = 10  # for the calibration pulse
TALLEST_MV = 2.0  # above and below the middle; a larger trace is cut off
TOP = 27.0


class PaperRow(NamedTuple):
    """One row of an ECG strip: up to `STRIP_S` of one trace."""

    label: str
    start_s: float
    trace_mv: Samples
    doubted: Sequence[Doubted] = ()
    is_faint: bool = False
    shocks_s: Sequence[float] = ()
    paced_s: Sequence[float] = ()  # in order

    @property
    def paced_after_s(self) -> list[float]:
        """The pacemaker's spikes in this row, from its start."""
        first, stop = (bisect_left(self.paced_s, self.start_s + after_s) for after_s in (0, STRIP_S))
        return [time_s - self.start_s for time_s in self.paced_s[first:stop]]


class PaperStrip(ReportBlock):
    """An ECG strip on standard paper.

    Its rows have one height and one gain, and each begins with a pulse of 1 mV. Each reaches at least `least_mv`, and
    at least 1 mV, above and below its middle.
    """

    def __init__(self, title: str, rows: Sequence[PaperRow], least_mv: float = 1.0) -> None:
        self._title = title
        self._rows = rows
        sizes_mv = np.abs(np.concatenate([row.trace_mv for row in rows]))
        # A percentile, so that the swing after a shock does not set the height.
        tallest_mv = np.percentile(np.append(sizes_mv[np.isfinite(sizes_mv)], 0), 99.7)
        half_mm = 5 * math.ceil(MM_PER_MV * min(max(tallest_mv, least_mv, 1.0), TALLEST_MV) / 5)  # whole large boxes
        self._row_mm = 2 * half_mm
        self._reasons = list(dict.fromkeys(one.why for row in rows for one in row.doubted))
        self.height = TOP + len(rows) * self._row_mm * MM + (20 if self._reasons else 4)

    def draw(self, brush: Brush, inks: Inks) -> None:
        scale = f"P: pacemaker  ·  {SCALE}" if any(row.paced_after_s for row in self._rows) else SCALE
        taken = brush.write(scale, WIDTH, 20, 11, inks.muted, align=RIGHT)
        brush.write(self._title, 0, 20, 13, inks.text, bold=True, room=WIDTH - taken - 12)
        self._draw_grid(brush, inks)
        for number, row in enumerate(self._rows):
            self._draw_row(brush, inks, row, QRectF(0, TOP + number * self._row_mm * MM, WIDTH, self._row_mm * MM))
        if self._reasons:
            hatched = f"Hatched: {'. '.join(self._reasons)}."
            brush.write(hatched, 0, self.height - 5, 11, inks.caution, bold=True, room=WIDTH)

    def moment_at(self, x: float, y: float) -> float | None:
        row = self._rows[min(max(0, int((y - TOP) / MM / self._row_mm)), len(self._rows) - 1)]
        return row.start_s + max(0.0, x / MM - LEAD_IN_MM) / MM_PER_S

    def _draw_grid(self, brush: Brush, inks: Inks) -> None:
        across_mm = LEAD_IN_MM + round(STRIP_S * MM_PER_S)
        down_mm = len(self._rows) * self._row_mm
        for mm in range(max(across_mm, down_mm) + 1):
            ink, width = (theme.faded(inks.alarm, 0.14), 0.4) if mm % 5 else (theme.faded(inks.alarm, 0.35), 0.7)
            if mm <= across_mm:
                brush.rule(QPointF(mm * MM, TOP), QPointF(mm * MM, TOP + down_mm * MM), ink, width)
            if mm <= down_mm:
                brush.rule(QPointF(0, TOP + mm * MM), QPointF(across_mm * MM, TOP + mm * MM), ink, width)

    def _draw_row(self, brush: Brush, inks: Inks, row: PaperRow, area: QRectF) -> None:
        middle = area.center().y()
        ink = inks.muted if row.is_faint else inks.text
        for one in row.doubted:
            left = _x(one.start / RATE_HZ)
            brush.hatch(QRectF(left, area.top(), _x(one.stop / RATE_HZ) - left, area.height()), inks.caution, 9)
        pulse_mm = np.array([(1, 0), (2.5, 0), (2.5, 1), (7.5, 1), (7.5, 0), (9, 0)]) * (1, MM_PER_MV)
        brush.curve(MM * pulse_mm[:, 0], middle + MM * (5 - pulse_mm[:, 1]), ink, 1.1)
        trace_mv = row.trace_mv[: to_samples(STRIP_S)]
        brush.painter.save()
        brush.painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
        xs = MM * (LEAD_IN_MM + MM_PER_S * np.arange(len(trace_mv)) / RATE_HZ)
        brush.curve(xs, middle - MM * MM_PER_MV * trace_mv.clip(-5, 5), ink, 1.1)
        brush.painter.restore()
        brush.write(row.label, 4, area.top() + 13, 11, inks.muted, bold=True)
        for after_s in row.paced_after_s:
            brush.write("P", _x(after_s), area.bottom() - 4, 11, inks.text, bold=True, align=CENTRE)
        for after_s in (time_s - row.start_s for time_s in row.shocks_s if 0 <= time_s - row.start_s < STRIP_S):
            brush.rule(QPointF(_x(after_s), area.top()), QPointF(_x(after_s), area.bottom()), inks.alarm, 2)
            brush.write("Shock", _x(after_s) - 5, area.top() + 13, 11, inks.alarm, bold=True, align=RIGHT)


class EcgStrip(PaperStrip):
    """A strip that shows the same seconds in several named traces.

    The last is the one that matters, and is hatched where it is doubted.
    """

    def __init__(
        self,
        title: str,
        start_s: float,
        traces_mv: dict[str, Samples],
        least_mv: float = 0.5,
        doubted: Sequence[Doubted] = (),
        paced_s: Sequence[float] = (),
    ) -> None:
        rows = [PaperRow(name, start_s, trace_mv, is_faint=True) for name, trace_mv in traces_mv.items()]
        rows[-1] = rows[-1]._replace(doubted=doubted, paced_s=paced_s, is_faint=False)
        super().__init__(title, rows, least_mv)


def _x(after_s: float) -> float:
    return MM * (LEAD_IN_MM + MM_PER_S * after_s)
