"""The figures of a drill's bedside monitor. Each is what a sensor gave, and never the hidden truth."""

import math
from typing import NamedTuple

from app.monitor.readout import Mood, Reading, plain_heart_rate
from app.monitor.state import Snapshot, Status
from app.wording.figures import clock_text
from devices.care import Probe
from devices.simulator.bedside import Cuff


class BedsideReadout(NamedTuple):
    """A figure whose sensor is not attached is None."""

    heart_rate: Reading
    cuff: Reading | None = None
    arterial: Reading | None = None
    spo2: Reading | None = None
    etco2: Reading | None = None
    breathing: Reading | None = None
    temperature: Reading | None = None


def bedside_readout(snapshot: Snapshot, etco2: Reading) -> BedsideReadout | None:
    """None outside a drill with vital signs. `etco2` is the monitor's usual reading of it."""
    if not (snapshot.situation and (care := snapshot.situation.care)):
        return None
    numerics = snapshot.numerics
    mean = f"mean {numerics.mean_mmhg:.0f}"
    readings = (
        (Probe.CUFF, _cuff(care.cuff, snapshot.situation.time_s)),
        (Probe.ARTERIAL_LINE, _plain("{:.0f}/{:.0f}", mean, numerics.systolic_mmhg, numerics.diastolic_mmhg)),
        (Probe.OXIMETER, _plain("{:.0f}", "%", numerics.spo2_percent)),
        (Probe.CAPNOGRAPH, etco2),
        (Probe.CAPNOGRAPH, _plain("{:.0f}", "per minute", snapshot.moment.capnogram_per_min)),
        (Probe.THERMOMETER, _plain("{:.1f}", "°C", numerics.temperature_c)),
    )
    is_live = snapshot.status is Status.RUNNING  # old numbers must not look live
    return BedsideReadout(
        plain_heart_rate(snapshot.assessment, snapshot.moment) if is_live else Reading(),
        *((reading if is_live else Reading()) if probe in care.done else None for probe, reading in readings),
    )


def _plain(layout: str, note: str, *numbers: float) -> Reading:
    return (
        Reading(layout.format(*numbers), note, Mood.PLAIN)
        if math.isfinite(sum(numbers))
        else Reading(note="no reading")
    )


def _cuff(cuff: Cuff, now_s: float) -> Reading:
    """A cuff's reading is of the past, so it always says how old it is."""
    if cuff.is_measuring or not cuff.reading:
        return Reading(note="measuring…")
    time_s, systolic_mmhg, diastolic_mmhg = cuff.reading
    note = f"mean {(systolic_mmhg + 2 * diastolic_mmhg) / 3:.0f}, {clock_text(now_s - time_s)} ago"
    return _plain("{:.0f}/{:.0f}", note, systolic_mmhg, diastolic_mmhg)
