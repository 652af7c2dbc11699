"""Writes a recording's raw and cleaned signals, and its events, in another format."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from app.resuscitation.spans import Span
from app.review.case import RUN_ON_S, Case
from app.review.reviewed_events import reviewed_events
from app.wording.figures import clock_text
from devices.drafts import drafts_for
from devices.errors import InputError
from devices.events import Action, Deed, Event, EventKind
from devices.files.channels import label_of
from devices.files.writers import WRITERS, Export, ExportedSignal
from devices.progress import Progress
from devices.recording import CHUNK_S, RecordingFeed, known_start, sample_at
from devices.spool import LongSignal, Spool
from dsp.channels import WAVEFORMS
from dsp.pipeline import Pipeline
from dsp.signals import RATE_HZ, Channel, Samples, Trace
from dsp.vitals import VITALS

DERIVED = {  # under names that are not taken for a sensor's when the file is read again
    Trace.CLEAN: ("CLEAN", "mV"),
    Trace.DEPTH: ("DEPTH_ESTIMATE", "mm"),
    **{trace: (f"CLEAN_{label_of(channel)[0]}", label_of(channel)[1]) for channel, trace in VITALS.items()},
    Trace.DOUBT: ("CLEAN_DOUBT", "NU"),  # 1 where `CLEAN` is not to be trusted
}
WHOLE = Span(0.0, math.inf)
# What only some devices have comes last, so that the other columns keep their places.
LAST = [label_of(channel)[0] for channel, waveform in WAVEFORMS.items() if waveform.is_for_review]


def check_target(path: Path, overwrite: bool) -> None:
    if path.suffix.lower()[1:] not in WRITERS.names:
        raise InputError(path, f"its name must end in {', '.join(f'.{name}' for name in WRITERS.names)}")
    files = (
        [path.with_suffix(suffix) for suffix in (".hea", ".dat", ".atr")] if path.suffix.lower() == ".hea" else [path]
    )
    if not overwrite and (taken := next((file for file in files if file.exists()), None)):
        raise InputError(taken, "it exists already; choose another name, or give --overwrite")


def export(
    case: Case,
    path: Path,
    canceller: str,
    overwrite: bool,
    progress: Progress,
    keeps_start: bool = True,
    span: Span = WHOLE,
) -> None:
    """Writes an export of this span. Unless it `keeps_start`, it says nothing of when the recording was made."""
    check_target(path, overwrite)
    span = _within(case, span)
    if path.resolve() in (case.path.resolve(), *(one.path.resolve() for one in case.recording.request.beside)):
        raise InputError(path, "this is the recording itself; choose another name")
    try:
        with drafts_for(path.parent, path) as scratch:
            contents = _gather(case, canceller, progress, span)
            contents = contents if keeps_start else contents._replace(started=None)
            WRITERS[path.suffix.lower()[1:]](scratch / path.name, contents)
            has_old_notes = path.suffix.lower() == ".hea" and not (scratch / path.name).with_suffix(".atr").exists()
    except ValueError as error:
        raise InputError(path, f"it cannot be written: {error}") from error
    if has_old_notes:
        path.with_suffix(".atr").unlink(missing_ok=True)  # an earlier export's events are not this one's


def _within(case: Case, span: Span) -> Span:
    """The part of the span that the case has. Raises InputError if that is nothing."""
    start = clock_text(max(0.0, span.start_s))
    if not 0 <= span.start_s < case.duration_s:
        raise InputError(case.path, f"it lasts {clock_text(case.duration_s)}, so no stretch of it begins at {start}")
    if not span.stop_s > span.start_s:
        raise InputError(case.path, f"the stretch must end after its start at {start}")
    return Span(span.start_s, min(span.stop_s, case.duration_s))


def _gather(case: Case, canceller: str, progress: Progress, span: Span) -> Export:
    """Collects the raw and cleaned signals at one rate, with the events.

    The rate is the ECG's own where that is a whole number, so that its samples are kept as they are. The filters run
    from the case's start, so that a stretch is cleaned and doubted just as it is in the whole.
    """
    recording = case.recording
    pipeline = Pipeline(case.recording.rates_hz, canceller, is_polled=case.recording.is_polled)
    leading_hz = recording.rates_hz.get(Channel.ECG, max(recording.rates_hz.values()))
    rate_hz = leading_hz if leading_hz == round(leading_hz) else RATE_HZ
    wanted = [Trace.CLEAN] if pipeline.has_ecg else []
    if pipeline.measures_depth and Channel.DEPTH not in pipeline.sensor:
        wanted.append(Trace.DEPTH)
    wanted += [*pipeline.vitals, Trace.DOUBT] if pipeline.has_ecg else pipeline.vitals
    raw = {channel: Spool() for channel in recording.rates_hz}
    traces = {trace: Spool() for trace in wanted}
    feed = RecordingFeed(recording)
    while True:
        block = feed.take(CHUNK_S) if pipeline.duration_s < span.stop_s + RUN_ON_S else None
        results = pipeline.finish() if block is None else pipeline.process(block)
        for trace, spool in traces.items():
            spool.append(results.traces[trace])
        if block is None:
            break
        for channel, samples in block.items():
            raw[channel].append(samples)
        progress(min(1.0, pipeline.duration_s / span.stop_s))
    rows = range(sample_at(span.start_s, rate_hz), sample_at(span.stop_s, rate_hz))
    if not rows:
        raise InputError(case.path, "the stretch is too short to hold a sample")
    signals = [
        *(ExportedSignal(*label_of(c), _AtRate(one, recording.rates_hz[c] / rate_hz, rows)) for c, one in raw.items()),
        *(
            ExportedSignal(*DERIVED[t], _AtRate(one, RATE_HZ / rate_hz, rows, t is Trace.DOUBT))
            for t, one in traces.items()
        ),
    ]
    signals.sort(key=lambda signal: signal.name in LAST)
    start_s = rows.start / rate_hz
    return Export(
        rate_hz, signals, _events_in(case, Span(start_s, span.stop_s)), known_start(case.identity.started, start_s)
    )


def _events_in(case: Case, span: Span) -> list[Event]:
    """The events of this span, timed from its start. One from beyond an end of the case goes with that end."""
    first_s = span.start_s or -math.inf
    last_s = span.stop_s if span.stop_s < case.duration_s else math.inf
    events = filter(_is_exported, reviewed_events(case))
    return [one._replace(time_s=one.time_s - span.start_s) for one in events if first_s <= one.time_s < last_s]


def _is_exported(event: Event) -> bool:
    """A drill's true vital signs would bury its other events, and its roles hold people's names."""
    deed = Deed.from_event(event)
    return event.kind is not EventKind.VITALS and not (deed and deed.action is Action.ROLE)


@dataclass
class _AtRate:
    """A `LongSignal` of these `rows`, which lie `step` samples of the original apart. A flag is 0 or 1."""

    original: LongSignal
    step: float
    rows: range
    is_flag: bool = False

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, span: slice, /) -> Samples:
        places = (self.rows.start + np.arange(*span.indices(len(self.rows)))) * self.step
        first = max(0, min(int(places[0]), len(self.original) - 1))
        own = self.original[first : int(places[-1]) + 2]
        if self.step == 1 and len(own) >= len(places):
            samples = own[: len(places)]
        else:
            samples = np.interp(places - first, np.arange(len(own)), own)
        return np.sign(samples) if self.is_flag else samples
