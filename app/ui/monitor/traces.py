"""The sweeping traces, on one time axis."""

import math

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtGui import QMouseEvent, QResizeEvent
from PyQt6.QtWidgets import QVBoxLayout, QWidget

from app.monitor.abilities import EcgView
from app.monitor.captions import Captions
from app.monitor.display import TraceDisplay
from app.monitor.state import HISTORY, Recent, Snapshot, Status
from app.monitor.sweep import fitting_scale, left_edge, oldest_shown, sweep, waveform_range
from app.resuscitation.guidelines import Target
from app.settings import Settings
from app.ui.kit import theme
from app.ui.kit.lane import HEADING, PACED, Lane, Scale
from app.ui.kit.lane_ground import MM_PER_MV, MM_PER_S
from app.ui.monitor.coaching import PromptBar
from app.wording.doubts import latest_why
from app.wording.units import depth_unit, unit_of
from dsp.channels import CHANNELS, WAVEFORMS
from dsp.conditioning.quality import Fault
from dsp.signals import RATE_HZ, Channel, Samples, Trace, gap, to_samples

UNIT_GAIN_MV = 2.0  # half the height of the cleaned ECG at a gain of one
ATRIAL_GAIN = 5
PROMPT_HEIGHT = 42
DEEPEST_MM = 80.0
RESCALE_EVERY = to_samples(1.0)
NOTHING = Recent(gap(HISTORY), 0)


class Traces(QWidget):
    """A column of lanes, whose scales it keeps fitted to their signals."""

    clicked = pyqtSignal(arguments=[])

    def __init__(self) -> None:
        super().__init__()
        self.raw = Lane("ECG as measured", theme.RAW, 1.4)
        self.clean = Lane("ECG cleaned", theme.GREEN, 2.2)
        self.plain = PlainLane()
        self.artifact = Lane("Artifact removed", theme.VIOLET, 1.4)
        self.atrial = Lane("Atrial signal", theme.AMBER, 1.4)
        self.chest = Lane("Compression depth", theme.CYAN, 2.0)
        self.vitals: dict[Trace, Lane] = {}
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(0)
        for lane, share in ((self.raw, 25), (self.clean, 45), (self.atrial, 28), (self.artifact, 22), (self.chest, 30)):
            self._layout.addWidget(lane, share)
        self._layout.insertWidget(0, self.plain, 70)
        self._half_heights_mv = {self.raw: 2.0, self.clean: 1.5}
        self._rescaled_at = -1
        self._atrial_mv = 0.75
        self.prompt = PromptBar(self)

    def present(
        self,
        snapshot: Snapshot,
        settings: Settings,
        frozen: bool,
        captions: Captions,
        secret: bool,
        from_s: float,
        ecg: EcgView = EcgView.CLEANED,
        in_order: bool = False,
    ) -> None:
        """Draws one frame of every lane.

        While `secret`, nothing gives the rhythm away but the ECG itself. What came before `from_s` is wiped.
        """
        width = min(max(to_samples(settings.sweep_s), 2), HISTORY)
        now = to_samples(snapshot.time_s)
        left = left_edge(snapshot, in_order)
        due = now // RESCALE_EVERY != self._rescaled_at
        self._rescaled_at = now // RESCALE_EVERY

        def swept(trace: Trace) -> Samples:
            return sweep(snapshot.traces.get(trace, NOTHING), width, now, to_samples(from_s), left)

        def draw(lane: Lane, values: Samples, scale: Scale) -> None:
            lane.present(values, scale._replace(frozen=frozen), stale=snapshot.status is not Status.RUNNING)

        has_ecg = snapshot.assessment.fault is not Fault.NO_ECG  # without one, depth gets the room
        self.plain.setVisible(has_ecg and ecg is EcgView.PLAIN)
        if ecg is EcgView.PLAIN:
            self.plain.follow(snapshot, settings, frozen, in_order)
            has_ecg = False  # of which any more is shown
        self.raw.setVisible(has_ecg)
        self.clean.setVisible(has_ecg)
        self.atrial.setVisible(has_ecg and settings.show_atrial and not secret)
        self.artifact.setVisible(has_ecg and settings.show_artifact)
        self._layout.setStretchFactor(self.clean, 90 if ecg is EcgView.ON_PAPER else 45)
        depth = gap(width) if captions.no_depth else swept(Trace.DEPTH)
        draw(self.chest, depth, _depth_scale(snapshot.guideline.depth_mm, captions.no_depth))
        for channel, lane in self._waveform_lanes(snapshot).items():
            values = swept(WAVEFORMS[channel].trace)
            draw(lane, values, _waveform_scale(channel, values, lane.scale_shown, refits=due))
        if not has_ecg:
            return
        raw = swept(Trace.ECG)
        clean = swept(Trace.CLEAN)
        if settings.gain > 0:
            self._half_heights_mv = {
                self.raw: 2 * UNIT_GAIN_MV / settings.gain,
                self.clean: UNIT_GAIN_MV / settings.gain,
            }
        elif due:
            for lane, values in ((self.raw, raw), (self.clean, clean)):
                self._half_heights_mv[lane] = fitting_scale(values, self._half_heights_mv[lane])
        draw(self.raw, raw, _ecg_scale(self._half_heights_mv[self.raw], captions.artifact))
        doubts = swept(Trace.DOUBT)
        warning = latest_why(doubts, now - left)
        if ecg is EcgView.ON_PAPER:
            half_mv = self.clean.paper_half_mv(width / RATE_HZ)
            scale = _ecg_scale(
                half_mv, f"ECG paper: {MM_PER_S} small squares a second, {MM_PER_MV} a millivolt", warning
            )
            draw(self.clean, clean.clip(-half_mv, half_mv), scale._replace(is_paper=True))
        else:
            draw(self.clean, clean, _ecg_scale(self._half_heights_mv[self.clean], captions.cleaning, warning))
        self.clean.hatch(doubts > 0)
        oldest = oldest_shown(width, now)
        self.clean.mark("V", [(at - left) % width for at in snapshot.ventricular_at if at > oldest and not secret])
        self.clean.mark(PACED, _paced_places(snapshot, width, max(oldest, to_samples(from_s)), left))
        if settings.show_atrial and not secret:
            atrial = swept(Trace.ATRIAL)
            self._atrial_mv = fitting_scale(ATRIAL_GAIN * atrial, self._atrial_mv) if due else self._atrial_mv
            draw(self.atrial, atrial, _atrial_scale(self._atrial_mv / ATRIAL_GAIN, captions.atrial))
        if settings.show_artifact:
            draw(self.artifact, raw - clean, _ecg_scale(self._half_heights_mv[self.raw]))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        """Places the coach's words above the first trace, between its title and its caption."""
        height = round(PROMPT_HEIGHT * self.raw.zoom)
        self._layout.setContentsMargins(0, height - round((HEADING - 4) * self.raw.zoom), 0, 0)
        self.prompt.setGeometry(round(0.28 * self.width()), 0, round(0.5 * self.width()), height)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        self.clicked.emit()

    def _waveform_lanes(self, snapshot: Snapshot) -> dict[Channel, Lane]:
        """Makes a lane for each waveform that the source has, and removes any other."""
        for channel, waveform in WAVEFORMS.items():
            trace = waveform.trace
            if trace in snapshot.traces and trace not in self.vitals and not waveform.is_for_review:
                self.vitals[trace] = Lane(CHANNELS[channel].title, theme.WAVEFORM_COLOURS[waveform.colour], 1.6)
                self._layout.addWidget(self.vitals[trace], 22)
            elif trace in self.vitals and trace not in snapshot.traces:
                self.vitals.pop(trace).deleteLater()
        return {channel: self.vitals[one.trace] for channel, one in WAVEFORMS.items() if one.trace in self.vitals}


class PlainLane(Lane):
    """The ECG as any monitor shows it, with the compressions' artifact left in."""

    def __init__(self) -> None:
        super().__init__("ECG", theme.GREEN, 2.2)

    def follow(self, snapshot: Snapshot, settings: Settings, frozen: bool, in_order: bool = False) -> None:
        """Draws one frame. The gain is fixed, so that a small rhythm looks small."""
        width = min(max(to_samples(settings.sweep_s), 2), HISTORY)
        left = left_edge(snapshot, in_order)
        ecg = sweep(snapshot.traces.get(Trace.ECG, NOTHING), width, to_samples(snapshot.time_s), left=left)
        scale = _ecg_scale(UNIT_GAIN_MV / (settings.gain if settings.gain > 0 else 1))._replace(frozen=frozen)
        self.present(ecg, scale, stale=snapshot.status is not Status.RUNNING)


class EcgLane(Lane):
    """The cleaned ECG by itself."""

    def __init__(self) -> None:
        super().__init__("ECG cleaned", theme.GREEN, 2.2)
        self._half_mv = 1.5
        self._rescaled_at = -1

    def follow(self, display: TraceDisplay) -> None:
        snapshot = display.snapshot
        width = min(max(to_samples(display.settings.sweep_s), 2), HISTORY)
        now = to_samples(snapshot.time_s)
        left = left_edge(snapshot, display.in_order)
        clean, doubts = (
            sweep(snapshot.traces.get(trace, NOTHING), width, now, left=left) for trace in (Trace.CLEAN, Trace.DOUBT)
        )
        if now // RESCALE_EVERY != self._rescaled_at:
            self._rescaled_at = now // RESCALE_EVERY
            self._half_mv = fitting_scale(clean, self._half_mv)
        scale = _ecg_scale(self._half_mv, warning=latest_why(doubts, now - left))._replace(frozen=display.frozen)
        self.present(clean, scale, stale=snapshot.status is not Status.RUNNING)
        self.hatch(doubts > 0)
        self.mark(PACED, _paced_places(snapshot, width, oldest_shown(width, now), left))


def _paced_places(snapshot: Snapshot, width: int, oldest: int, left: int) -> list[int]:
    """The places of a sweep at which to mark a pacemaker's spikes.

    A spike is known before the cleaned trace has reached it, and its mark waits for the trace.
    """
    drawn_to = snapshot.traces.get(Trace.CLEAN, NOTHING).end
    return [(at - left) % width for at in snapshot.paced_at if oldest < at < drawn_to]


def _waveform_scale(channel: Channel, values: Samples, shown: Scale, refits: bool) -> Scale:
    waveform = WAVEFORMS[channel]
    low, high = shown.bottom, shown.top
    if refits or waveform.tops:
        low, high = waveform_range(waveform, values, low, high)
    unit = CHANNELS[channel].unit
    if (shown_in := unit_of(channel, unit)).symbol != unit:
        return Scale(high, low, shown_in.symbol, shown_in.marks(high, high), unit_size=shown_in.size)
    return Scale(high, low, unit, (low, high) if unit else (), caption="cleaned" if waveform.is_cleaned else "")


def _ecg_scale(half_mv: float, caption: str = "", warning: str = "") -> Scale:
    mark_mv = 2.0 ** math.floor(math.log2(0.9 * half_mv))
    return Scale(half_mv, -half_mv, "mV", (mark_mv, 0, -mark_mv), caption=caption, warning=warning)


def _atrial_scale(half_mv: float, caption: str) -> Scale:
    return Scale(half_mv, -half_mv, "mV", (half_mv, 0, -half_mv), caption=caption)


def _depth_scale(target: Target, no_depth: str) -> Scale:
    if no_depth:
        return Scale(0, 1, "", message=no_depth)
    unit = depth_unit()
    caption = f"target {unit.range_text(target)}"
    return Scale(-4, DEEPEST_MM, unit.symbol, unit.marks(25, DEEPEST_MM), target, caption, unit_size=unit.size)
