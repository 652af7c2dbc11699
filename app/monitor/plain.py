"""The team's screen: what any monitor and defibrillator would show of a drill, and nothing else."""

from dataclasses import replace
from typing import NamedTuple

from app.monitor.abilities import EcgView
from app.monitor.bedside import BedsideReadout
from app.monitor.defibrillator_face import DefibrillatorFace
from app.monitor.display import AedFace, Display, TraceDisplay
from app.monitor.headline import Headline, Sign, failure_headline
from app.monitor.readout import Reading, plain_heart_rate
from app.monitor.state import Snapshot, Status

STANDING_BY = Headline(Sign.ENDED, "Standing by", "The monitor starts with the next drill")
PAUSED = Headline(Sign.ENDED, "Paused")
STOPPED = {
    Status.ENDED: Headline(Sign.ENDED, "End of the drill"),
    Status.STALLED: Headline(Sign.WARNING, "No signal"),
}


class PlainDisplay(NamedTuple):
    """Everything but the traces. A `notice` stands in the defibrillator's place while the monitor is not live."""

    notice: Headline | None
    clock: str = ""
    defibrillator: DefibrillatorFace | None = None
    bedside: BedsideReadout | None = None
    aed: AedFace | None = None


def plain_display(display: Display, traces: TraceDisplay) -> PlainDisplay:
    snapshot = traces.snapshot
    if not snapshot.situation:
        return PlainDisplay(STANDING_BY)
    has_figures = traces.ecg not in (EcgView.HIDDEN, EcgView.ON_PAPER)
    figures = (display.bedside or _without_vitals(display, snapshot)) if has_figures else None
    notice = STOPPED.get(snapshot.status, PAUSED if snapshot.situation.is_paused else None)
    if snapshot.failure:
        notice = failure_headline(snapshot.failure)
    return PlainDisplay(notice, display.source.clock, display.defibrillator, figures, display.aed)


def plain_traces(traces: TraceDisplay) -> TraceDisplay | None:
    """None where the team has no monitor: outside a drill, and for lay rescuers. A quiz keeps its paper."""
    if not traces.snapshot.situation or traces.ecg is EcgView.HIDDEN:
        return None
    ecg = EcgView.PLAIN if traces.ecg is EcgView.CLEANED else traces.ecg
    settings = replace(traces.settings, show_artifact=False)
    return traces._replace(ecg=ecg, settings=settings, hides_rhythm=True, is_bedside=True)


def _without_vitals(display: Display, snapshot: Snapshot) -> BedsideReadout:
    is_live = snapshot.status is Status.RUNNING
    heart_rate = plain_heart_rate(snapshot.assessment, snapshot.moment) if is_live else Reading()
    return BedsideReadout(heart_rate, etco2=display.readout.etco2 if display.panes.co2 else None)
