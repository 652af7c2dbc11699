"""Writes a recording's raw and cleaned signals, and its events, in another format."""

from pathlib import Path

import numpy as np

from app.review.case import Case, run_through
from devices.drafts import drafts_for
from devices.errors import InputError
from devices.files.channels import label_of
from devices.files.writers import WRITERS, Export, ExportedSignal
from devices.progress import Progress
from devices.recording import sample_at
from dsp.pipeline import Pipeline
from dsp.signals import RATE_HZ, Channel, Samples, Trace
from dsp.vitals import VITALS

DERIVED = {  # under names that are not taken for a sensor's when the file is read again
    Trace.CLEAN: ("CLEAN", "mV"),
    Trace.DEPTH: ("DEPTH_ESTIMATE", "mm"),
    **{trace: (f"CLEAN_{label_of(channel)[0]}", label_of(channel)[1]) for channel, trace in VITALS.items()},
    Trace.DOUBT: ("CLEAN_DOUBT", "NU"),  # 1 where `CLEAN` is not to be trusted
}


def check_target(path: Path, overwrite: bool) -> None:
    if path.suffix.lower()[1:] not in WRITERS.names:
        raise InputError(path, f"its name must end in {', '.join(f'.{name}' for name in WRITERS.names)}")
    files = (
        [path.with_suffix(suffix) for suffix in (".hea", ".dat", ".atr")] if path.suffix.lower() == ".hea" else [path]
    )
    if not overwrite and (taken := next((file for file in files if file.exists()), None)):
        raise InputError(taken, "it exists already; choose another name, or give --overwrite")


def export(case: Case, path: Path, canceller: str, overwrite: bool, progress: Progress) -> None:
    check_target(path, overwrite)
    if path.resolve() == case.path.resolve():
        raise InputError(path, "this is the recording itself; choose another name")
    contents = _gather(case, canceller, progress)
    try:
        with drafts_for(path.parent, path) as scratch:
            WRITERS[path.suffix.lower()[1:]](scratch / path.name, contents)
            has_old_notes = path.suffix.lower() == ".hea" and not (scratch / path.name).with_suffix(".atr").exists()
    except ValueError as error:
        raise InputError(path, f"it cannot be written: {error}") from error
    if has_old_notes:
        path.with_suffix(".atr").unlink(missing_ok=True)  # an earlier export's events are not this one's


def _gather(case: Case, canceller: str, progress: Progress) -> Export:
    """Collects the raw and cleaned signals at one rate, with the events.

    The rate is the ECG's own where that is a whole number, so that its samples are kept as they are.
    """
    recording = case.recording
    pipeline = Pipeline(case.recording.rates_hz, canceller, is_polled=case.recording.is_polled)
    leading_hz = recording.rates_hz.get(Channel.ECG, max(recording.rates_hz.values()))
    rate_hz = leading_hz if leading_hz == round(leading_hz) else RATE_HZ
    wanted = [Trace.CLEAN] if pipeline.has_ecg else []
    if pipeline.measures_depth and Channel.DEPTH not in pipeline.sensor:
        wanted.append(Trace.DEPTH)
    wanted += [*pipeline.vitals, Trace.DOUBT] if pipeline.has_ecg else pipeline.vitals
    parts: dict[Trace, list[Samples]] = {trace: [] for trace in wanted}
    for results in run_through(recording, pipeline):
        progress(pipeline.duration_s / case.duration_s)
        for trace, pieces in parts.items():
            pieces.append(results.traces[trace])

    def even(samples: Samples, own_hz: float) -> Samples:
        places = np.arange(sample_at(case.duration_s, rate_hz)) * (own_hz / rate_hz)
        same = own_hz == rate_hz and len(samples) == len(places)
        return samples if same else np.asarray(np.interp(places, np.arange(len(samples)), samples))

    raw = [
        ExportedSignal(*label_of(c), even(x, recording.rates_hz[c]))
        for c, x in recording.read(0, case.duration_s).items()
    ]
    traces = {trace: even(np.concatenate(pieces), RATE_HZ) for trace, pieces in parts.items()}
    if Trace.DOUBT in traces:
        traces[Trace.DOUBT] = np.sign(traces[Trace.DOUBT])
    derived = [ExportedSignal(*DERIVED[trace], samples) for trace, samples in traces.items()]
    return Export(rate_hz, raw + derived, case.events)
