"""The sweeping traces, on one time axis."""

import numpy as np
from PyQt6.QtCore import pyqtSignal
from PyQt6.QtGui import QMouseEvent, QResizeEvent
from PyQt6.QtWidgets import QVBoxLayout, QWidget

from app.monitor.abilities import EcgView
from app.monitor.captions import Captions
from app.monitor.state import HISTORY, Snapshot, Status
from app.monitor.sweep import fitting_scale, left_edge, oldest_shown, sweep, waveform_range
from app.resuscitation.guidelines import Target
from app.settings import Settings
from app.ui.kit import theme
from app.ui.kit.lane import HEADING, PACED, SYNCED, Lane, Scale
from app.ui.kit.lane_ground import MM_PER_MV, MM_PER_S
from app.ui.monitor.coaching import PromptBar
from app.ui.monitor.ecg_lanes import (
    NOTHING,
    RESCALE_EVERY,
    UNIT_GAIN_MV,
    PlainLane,
    ecg_scale,
    paced_places,
    sync_sign,
    synced_places,
)
from app.wording.doubts import latest_why
from app.wording.units import depth_unit, unit_of
from devices.simulator.bedside import PROBE_OF
from dsp.channels import CHANNELS, WAVEFORMS
from dsp.conditioning.quality import Fault
from dsp.signals import RATE_HZ, Channel, Samples, Trace, gap, to_samples

ATRIAL_GAIN = 5
PROMPT_HEIGHT = 42
ROOM_FOR_A_LANE = 160  # pixels of the window's height, of which the banner and the bars take their part
DEEPEST_MM = 80.0
PULSE_WAVES = (Channel.BEDSIDE_PLETH, Channel.BEDSIDE_ABP)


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
        self._prompt_is_at_right = False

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
        is_bedside: bool = False,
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
        shows_raw = has_ecg and not self._is_crowded()
        self.raw.setVisible(shows_raw)
        self._place_prompt(at_right=has_ecg and not shows_raw)
        self.clean.setVisible(has_ecg)
        self.atrial.setVisible(has_ecg and settings.show_atrial and not secret)
        self.artifact.setVisible(has_ecg and settings.show_artifact)
        self._share(self.clean, 45 if shows_raw and ecg is not EcgView.ON_PAPER else 90)
        depth = gap(width) if captions.no_depth else swept(Trace.DEPTH)
        self.chest.setVisible(not is_bedside)
        if not is_bedside:
            draw(self.chest, depth, _depth_scale(snapshot.guideline.depth_mm, captions.no_depth))
        for channel, lane in self._waveform_lanes(snapshot).items():
            self._share(lane, 36 if is_bedside else 22)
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
        if shows_raw:
            draw(self.raw, raw, ecg_scale(self._half_heights_mv[self.raw], captions.artifact, sync_sign(snapshot)))
        self.raw.mark(SYNCED, synced_places(snapshot, width, left, Trace.ECG) if shows_raw else [])
        self.clean.mark(SYNCED, [] if shows_raw else synced_places(snapshot, width, left, Trace.CLEAN))
        doubts = swept(Trace.DOUBT)
        warning = latest_why(doubts, now - left) or ("" if shows_raw else sync_sign(snapshot))
        if ecg is EcgView.ON_PAPER:
            half_mv = self.clean.paper_half_mv(width / RATE_HZ)
            scale = ecg_scale(
                half_mv, f"ECG paper: {MM_PER_S} small squares a second, {MM_PER_MV} a millivolt", warning
            )
            draw(self.clean, clean.clip(-half_mv, half_mv), scale._replace(is_paper=True))
        else:
            draw(self.clean, clean, ecg_scale(self._half_heights_mv[self.clean], captions.cleaning, warning))
        self.clean.hatch(doubts > 0)
        oldest = oldest_shown(width, now)
        self.clean.mark("V", [(at - left) % width for at in snapshot.ventricular_at if at > oldest and not secret])
        self.clean.mark(PACED, paced_places(snapshot, width, max(oldest, to_samples(from_s)), left))
        if settings.show_atrial and not secret:
            atrial = swept(Trace.ATRIAL)
            self._atrial_mv = fitting_scale(ATRIAL_GAIN * atrial, self._atrial_mv) if due else self._atrial_mv
            draw(self.atrial, atrial, _atrial_scale(self._atrial_mv / ATRIAL_GAIN, captions.atrial))
        if settings.show_artifact:
            draw(self.artifact, raw - clean, ecg_scale(self._half_heights_mv[self.raw]))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        """Places the coach's words above the first trace, between its title and its caption."""
        height = round(PROMPT_HEIGHT * self.raw.zoom)
        self._layout.setContentsMargins(0, height - round((HEADING - 4) * self.raw.zoom), 0, 0)
        self._place_prompt(self._prompt_is_at_right)

    def _place_prompt(self, at_right: bool) -> None:
        """Over the cleaned ECG it keeps to the right, clear of that lane's warnings."""
        self._prompt_is_at_right = at_right
        left, width = (0.6, 0.4) if at_right else (0.28, 0.5)
        height = round(PROMPT_HEIGHT * self.raw.zoom)
        self.prompt.setGeometry(round(left * self.width()), 0, round(width * self.width()), height)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        self.clicked.emit()

    def _is_crowded(self) -> bool:
        """Whether the ECG as measured must make room for a drill's pressure or pleth, as on a small screen."""
        has_pulse_waves = Trace.BEDSIDE_ABP in self.vitals or Trace.BEDSIDE_PLETH in self.vitals
        return has_pulse_waves and (self.window() or self).height() < ROOM_FOR_A_LANE * (3 + len(self.vitals))

    def _share(self, lane: Lane, share: int) -> None:
        if self._layout.stretch(self._layout.indexOf(lane)) != share:  # or each frame would be laid out anew
            self._layout.setStretchFactor(lane, share)

    def _waveform_lanes(self, snapshot: Snapshot) -> dict[Channel, Lane]:
        """Makes a lane for each waveform that the source has, and removes any other."""
        for channel, waveform in WAVEFORMS.items():
            trace = waveform.trace
            is_shown = not waveform.is_for_review and trace in snapshot.traces and _is_attached(channel, snapshot)
            if is_shown and trace not in self.vitals:
                self.vitals[trace] = Lane(CHANNELS[channel].title, theme.WAVEFORM_COLOURS[waveform.colour], 1.6)
                self._layout.insertWidget(self._place_for(channel), self.vitals[trace], 22)
            elif trace in self.vitals and not is_shown:
                self._layout.removeWidget(self.vitals[trace])
                self.vitals[trace].hide()
                self.vitals.pop(trace).deleteLater()
        return {channel: self.vitals[one.trace] for channel, one in WAVEFORMS.items() if one.trace in self.vitals}

    def _place_for(self, channel: Channel) -> int:
        """The pressure comes first and then the pleth, whichever was attached first. Any other goes last."""
        first = self._layout.indexOf(self.chest) + 1
        pleth = first + (Trace.BEDSIDE_ABP in self.vitals)
        return {Channel.BEDSIDE_ABP: first, Channel.BEDSIDE_PLETH: pleth}.get(channel, -1)


def _is_attached(channel: Channel, snapshot: Snapshot) -> bool:
    """Whether a waveform's sensor is on the patient. In a drill's replay, only its samples can tell."""
    if snapshot.situation and snapshot.situation.care and channel in PROBE_OF:
        return PROBE_OF[channel] in snapshot.situation.care.done
    return channel not in PULSE_WAVES or not np.isnan(snapshot.traces[WAVEFORMS[channel].trace].samples).all()


def _waveform_scale(channel: Channel, values: Samples, shown: Scale, refits: bool) -> Scale:
    waveform = WAVEFORMS[channel]
    low, high = shown.bottom, shown.top
    if refits or waveform.tops:
        low, high = waveform_range(waveform, values, low, high)
    unit = CHANNELS[channel].unit
    if (shown_in := unit_of(channel, unit)).symbol != unit:
        return Scale(high, low, shown_in.symbol, shown_in.marks(high, high), unit_size=shown_in.size)
    return Scale(high, low, unit, (low, high) if unit else (), caption="cleaned" if waveform.is_cleaned else "")


def _atrial_scale(half_mv: float, caption: str) -> Scale:
    return Scale(half_mv, -half_mv, "mV", (half_mv, 0, -half_mv), caption=caption)


def _depth_scale(target: Target, no_depth: str) -> Scale:
    if no_depth:
        return Scale(0, 1, "", message=no_depth)
    unit = depth_unit()
    caption = f"target {unit.range_text(target)}"
    return Scale(-4, DEEPEST_MM, unit.symbol, unit.marks(25, DEEPEST_MM), target, caption, unit_size=unit.size)
