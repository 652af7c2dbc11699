"""The sweeping traces, on one time axis."""

import numpy as np
from PyQt6.QtWidgets import QVBoxLayout, QWidget

from app.monitor.state import HISTORY, Recent, Snapshot, Status
from app.monitor.sweep import fitting_scale, sweep
from app.settings import Settings
from app.ui import theme
from app.ui.lane import Lane, Scale
from dsp.signals import Samples, Trace, gap, to_samples

UNIT_GAIN_MV = 2.0  # half the height of the cleaned ECG at a gain of one
DEEPEST_MM = 80.0
RESCALE_EVERY = to_samples(1.0)
NOTHING = Recent(gap(HISTORY), 0)


class Traces(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.raw = Lane("ECG as measured", theme.RAW, 1.4)
        self.clean = Lane("ECG cleaned", theme.GREEN, 2.2)
        self.artifact = Lane("Artifact removed", theme.VIOLET, 1.4)
        self.chest = Lane("Compression depth", theme.CYAN, 2.0)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for lane, share in ((self.raw, 25), (self.clean, 45), (self.artifact, 22), (self.chest, 30)):
            layout.addWidget(lane, share)
        self._half_heights_mv = {self.raw: 2.0, self.clean: 1.5}
        self._rescaled_at = -1

    def present(self, snapshot: Snapshot, settings: Settings, frozen: bool, caption: str, depth_message: str) -> None:
        width = min(max(to_samples(settings.sweep_s), 2), HISTORY)
        now, stale = to_samples(snapshot.time_s), snapshot.status is not Status.RUNNING
        raw, clean, depth = (
            sweep(snapshot.traces.get(trace, NOTHING), width, now) for trace in (Trace.ECG, Trace.CLEAN, Trace.DEPTH)
        )
        self._rescale({self.raw: raw, self.clean: clean}, settings.gain, now)
        self.artifact.setVisible(settings.show_artifact)
        target = snapshot.guideline.depth_mm
        depth_scale = Scale(-4, DEEPEST_MM, "mm", (0, 25, 50, 75), target, f"target {target.low:g}–{target.high:g} mm")
        for lane, values, scale in (
            (self.raw, raw, self._ecg_scale(self.raw)),
            (self.clean, clean, self._ecg_scale(self.clean)._replace(caption=caption)),
            (self.artifact, raw - clean, self._ecg_scale(self.raw)),
            (self.chest, depth, Scale(0, 1, "", message=depth_message) if depth_message else depth_scale),
        ):
            if not lane.isHidden():
                lane.present(values, scale._replace(frozen=frozen), stale)

    def _rescale(self, lanes: dict[Lane, Samples], gain: float, now: int) -> None:
        if gain > 0:
            self._half_heights_mv = {self.raw: 2 * UNIT_GAIN_MV / gain, self.clean: UNIT_GAIN_MV / gain}
        elif now // RESCALE_EVERY != self._rescaled_at:
            self._rescaled_at = now // RESCALE_EVERY
            self._half_heights_mv = {lane: fitting_scale(lanes[lane], mv) for lane, mv in self._half_heights_mv.items()}

    def _ecg_scale(self, lane: Lane) -> Scale:
        half_mv = self._half_heights_mv[lane]
        mark_mv = float(2 ** np.floor(np.log2(0.9 * half_mv)))
        return Scale(half_mv, -half_mv, "mV", (mark_mv, 0, -mark_mv))
