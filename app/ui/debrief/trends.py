"""The parts of a debrief that are shown and never judged: proposed breaths, VF's AMSA, and the device's own log."""

import statistics
from collections.abc import Iterator

import numpy as np

from app.resuscitation.guidelines import Target
from app.review.debrief import Debrief
from app.ui.debrief.blocks import Paragraph, ReportBlock, heading
from app.ui.debrief.charts import Series
from app.ui.debrief.timeline import shown_span
from app.wording.figures import clock_text, duration_text
from devices.events import DeviceNote, EventKind
from devices.recording import Trend
from dsp.amsa import CONVENTION
from dsp.signals import Samples

MOST_NOTES = 30
AMSA_TOPS_MV_HZ = (20, 50, 100, 200)
DEVICE_TRENDS = {
    Trend.SPO2: ("SpO₂, %: unreliable with little or no pulse", Target(0, 100)),
    Trend.RELEASE_VELOCITY: ("Release velocity of each compression, mm/s", Target(0, 600)),
}


def trend_blocks(debrief: Debrief) -> Iterator[ReportBlock]:
    yield from _proposed_breaths(debrief)
    if not debrief.is_drill:  # a simulated heart's spectrum means nothing
        yield from _amsa(debrief)
    if logged := [*_device_trends(debrief), *_device_notes(debrief)]:
        yield from (heading("As the defibrillator logged it"), *logged)


def _series(debrief: Debrief, title: str, times_s: Samples, values: Samples, scale: Target) -> Series:
    start_s, stop_s = shown_span(debrief)
    return Series(title, times_s, values, stop_s, None, scale, start_s)


def _proposed_breaths(debrief: Debrief) -> Iterator[ReportBlock]:
    proposal = debrief.breath_proposal
    if not proposal.peaks:
        return
    yield heading("Breaths, proposed from the impedance")
    if not (figures := proposal.figures):
        yield Paragraph("Not known: the impedance has peaks, but they are too uneven to be taken for breaths.")
        return
    starts_s, stops_s = np.transpose(proposal.intervals)
    yield _series(debrief, "Proposed breaths a minute", stops_s, 60 / (stops_s - starts_s), Target(0, 40))
    yield Paragraph(
        f"About {proposal.rate_per_min:.0f} a minute, from {len(proposal.sure)} even peaks. Unsure for "
        f"{duration_text(figures['breaths_unsure_s'])} of {duration_text(proposal.arrest_s)} in arrest, where there "
        "are no dots. Movement, and above all a machine, can hide breaths or mimic them, so these are not judged."
    )


def _amsa(debrief: Debrief) -> Iterator[ReportBlock]:
    times_s, amsa_mv_hz = debrief.amsa
    if not len(times_s):
        return
    top = next((top for top in AMSA_TOPS_MV_HZ if amsa_mv_hz.max() <= top), AMSA_TOPS_MV_HZ[-1])
    yield heading("VF's amplitude spectrum area")
    yield _series(debrief, "AMSA, mV·Hz, in VF with no compressions", times_s, amsa_mv_hz, Target(0, top))
    yield Paragraph(
        f"The median is {np.median(amsa_mv_hz):.1f} mV·Hz. {CONVENTION} It depends on the device and the lead, so "
        "compare it only within this case. No advice follows from it."
    )


def _device_trends(debrief: Debrief) -> Iterator[ReportBlock]:
    for trend, (title, scale) in DEVICE_TRENDS.items():
        if readings := debrief.case.recording.trends.get(trend):
            median = statistics.median(reading.value for reading in readings)
            times_s, values = np.transpose(readings)
            yield Series(f"{title}; median {median:.0f}", times_s, values, debrief.case.duration_s, None, scale)


def _device_notes(debrief: Debrief) -> Iterator[ReportBlock]:
    events = debrief.case.recording.events
    notes = [event for event in events if event.kind is EventKind.ANNOTATION and event.text in list(DeviceNote)]
    if notes:
        told = "; ".join(f"{clock_text(note.time_s)} {note.text.lower()}" for note in notes[:MOST_NOTES])
        yield Paragraph(told + ("; …" if len(notes) > MOST_NOTES else "."))
