"""The lanes that show one ECG by itself, and the marks and the scale that every ECG has."""

import math

from app.monitor.display import TraceDisplay
from app.monitor.state import HISTORY, Recent, Snapshot, Status
from app.monitor.sweep import fitting_scale, left_edge, oldest_shown, sweep
from app.settings import Settings
from app.ui.kit import theme
from app.ui.kit.lane import PACED, SYNCED, Lane, Scale
from app.wording.doubts import latest_why
from dsp.signals import Trace, gap, to_samples

UNIT_GAIN_MV = 2.0  # half the height of the cleaned ECG at a gain of one
RESCALE_EVERY = to_samples(1.0)
SYNC = "SYNC"
NOTHING = Recent(gap(HISTORY), 0)


class PlainLane(Lane):
    """The ECG as any monitor shows it, with the compressions' artifact left in."""

    def __init__(self) -> None:
        super().__init__("ECG", theme.GREEN, 2.2)

    def follow(self, snapshot: Snapshot, settings: Settings, frozen: bool, in_order: bool = False) -> None:
        """Draws one frame. The gain is fixed, so that a small rhythm looks small."""
        width = min(max(to_samples(settings.sweep_s), 2), HISTORY)
        left = left_edge(snapshot, in_order)
        ecg = sweep(snapshot.traces.get(Trace.ECG, NOTHING), width, to_samples(snapshot.time_s), left=left)
        scale = ecg_scale(UNIT_GAIN_MV / (settings.gain if settings.gain > 0 else 1), warning=sync_sign(snapshot))
        self.present(ecg, scale._replace(frozen=frozen), stale=snapshot.status is not Status.RUNNING)
        self.mark(SYNCED, synced_places(snapshot, width, left, Trace.ECG))
        oldest = oldest_shown(width, to_samples(snapshot.time_s))
        self.mark(PACED, [(at - left) % width for at in snapshot.paced_at if at > oldest])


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
        scale = ecg_scale(self._half_mv, warning=latest_why(doubts, now - left) or sync_sign(snapshot))
        self.mark(SYNCED, synced_places(snapshot, width, left, Trace.CLEAN))
        self.present(clean, scale._replace(frozen=display.frozen), stale=snapshot.status is not Status.RUNNING)
        self.hatch(doubts > 0)
        self.mark(PACED, paced_places(snapshot, width, oldest_shown(width, now), left))


def sync_sign(snapshot: Snapshot) -> str:
    return SYNC if snapshot.situation and snapshot.situation.is_synchronised else ""


def synced_places(snapshot: Snapshot, width: int, left: int, trace: Trace) -> list[int]:
    """The places of a sweep at which the defibrillator has marked an R wave."""
    oldest = oldest_shown(width, to_samples(snapshot.time_s))
    marks_at = snapshot.situation.r_waves_at if snapshot.situation else ()
    return [(at - left) % width for at in marks_at if oldest < at < snapshot.traces.get(trace, NOTHING).end]


def paced_places(snapshot: Snapshot, width: int, oldest: int, left: int) -> list[int]:
    """The places of a sweep at which to mark a pacemaker's spikes.

    A spike is known before the cleaned trace has reached it, and its mark waits for the trace.
    """
    drawn_to = snapshot.traces.get(Trace.CLEAN, NOTHING).end
    return [(at - left) % width for at in snapshot.paced_at if oldest < at < drawn_to]


def ecg_scale(half_mv: float, caption: str = "", warning: str = "") -> Scale:
    mark_mv = 2.0 ** math.floor(math.log2(0.9 * half_mv))
    return Scale(half_mv, -half_mv, "mV", (mark_mv, 0, -mark_mv), caption=caption, warning=warning)
