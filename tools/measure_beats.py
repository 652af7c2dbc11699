"""Measures beats, the atrial signal and "AF suspected", and writes the tables of docs/developers/beats.md.

python -m tools.measure_beats DATA
"""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np
import wfdb.processing
from scipy import signal

from app.review.heartbeats import Heartbeats
from dsp.beat_reader import RATE_BEATS, heart_rate_per_min, is_fresh
from dsp.beats.spectrum import WINDOW, spectrum_of
from dsp.beats.terms import BeatKind, Measurements
from dsp.signals import RATE_HZ, Samples, Trace, to_samples
from dsp.stream import zero_gaps
from tools.annotated import (
    NEITHER,
    VENTRICULAR,
    Places,
    af_stretches,
    analysed,
    annotated_records,
    pair_up,
    read_annotated,
)
from tools.corpus import data_parser, read_record
from tools.fit_waves import intervals_of, marked_records
from tools.manual import write_table
from tools.measure_detectors import Mixer, assess

METHODS = ("abs", "esaf", "extended-esaf", "auto")
SOURCE_RESIDUES = {"mitdb/203": ("3.42", "2.26", "1.79", "–"), "mitdb/210": ("2.08", "1.52", "1.17", "–")}
SETTLED = to_samples(5.0)
QRS = to_samples(0.05)
WITHIN = to_samples(0.15)
CLIP = to_samples(30.0)
CLIPS_EACH = 8
BEAT_DELAY_S = 0.5

Rows = Iterator[list[str]]


def share(hits: float, count: float) -> str:
    return f"{hits / count:.2%} of {count:,.0f}"


def beat_rows(data: Path) -> Rows:
    counts = {"cprscope, live": np.zeros(3), "wfdb's XQRS, on the whole record": np.zeros(3)}
    kinds = np.zeros(3)
    for one in annotated_records(data, "test"):
        beats = analysed(one.leads_mv[0]).beats
        scored = one.peaks > SETTLED
        peers = wfdb.processing.xqrs_detect(one.leads_mv[0], RATE_HZ, verbose=False)
        for total, found in zip(counts.values(), (np.array([beat.at for beat in beats]), peers), strict=True):
            total += len(pair_up(one.peaks[scored], found, WITHIN)), scored.sum(), (found > SETTLED).sum()
        truths, founds = np.array(pair_up(one.peaks, np.array([beat.at for beat in beats]), WITHIN)).T
        said = np.array([beats[n].kind is BeatKind.VENTRICULAR for n in founds]) & ~one.are(NEITHER)[truths]
        kinds += (said & one.are(VENTRICULAR)[truths]).sum(), one.are(VENTRICULAR).sum(), said.sum()
    yield ["", "Sensitivity", "Positive predictivity", "F1"]
    for name, (hits, true, found) in (counts | {"cprscope's ventricular beats": kinds}).items():
        yield [name, share(hits, true), share(hits, found), f"{2 * hits / (true + found):.2%}"]


def heart_rate_rows(data: Path) -> Rows:
    """The table of the heart rate's error under CPR, against the annotated beats taken as late as the monitor's own."""
    rng = np.random.default_rng(0)
    mix = Mixer(rng, data)
    errors = []
    for one, _ in product(annotated_records(data, "test"), range(CLIPS_EACH)):
        start = rng.integers(len(one.leads_mv[0]) - CLIP)
        ecg_mv = one.leads_mv[0][start : start + CLIP]
        peaks = one.peaks - start
        for assessment in assess(mix(ecg_mv)):
            if assessment.time_s > 15:
                now = to_samples(assessment.time_s - BEAT_DELAY_S)
                true_per_min = heart_rate_per_min(peaks[peaks < now][-RATE_BEATS:].tolist(), now)
                errors.append(abs(assessment.findings.heart_rate_per_min / true_per_min - 1))
    yield ["Within 10%", "Further off", "Not measured"]
    yield [f"{np.mean(are):.1%}" for are in (np.less_equal(errors, 0.1), np.greater(errors, 0.1), np.isnan(errors))]


def residue(atrial_mv: Samples, peaks: Places) -> float:
    """The source's measure: RMS times peak within each QRS complex, over the whole signal's mean power."""
    band = signal.butter(2, (0.5, 50), "bandpass", fs=RATE_HZ, output="sos")
    atrial_mv = signal.sosfiltfilt(band, zero_gaps(atrial_mv)) + 0 * atrial_mv
    inside = atrial_mv[peaks[(peaks > SETTLED) & (peaks < len(atrial_mv) - QRS), None] + np.arange(-QRS, QRS + 1)]
    return float(np.nanmean(np.sqrt((inside**2).mean(axis=1)) * np.abs(inside).max(axis=1)) / np.nanmean(atrial_mv**2))


def residue_rows(data: Path) -> Rows:
    yield ["Record", *(f"`{name}`" for name in METHODS)]
    for record, reported in SOURCE_RESIDUES.items():
        one = read_annotated(data, record)
        ours = (residue(analysed(one.leads_mv[0], name).traces[Trace.ATRIAL], one.peaks) for name in METHODS)
        yield [f"`{record}`", *(f"{value:.2f}" for value in ours)]
        yield ["the source's", *reported]


def activation_rate_hz(envelope: Samples) -> float:
    spectrum = spectrum_of(envelope)
    return spectrum.peak_hz if spectrum else np.nan


def rate_rows(data: Path) -> Rows:
    """The table of each method's error in the atrial rate, against the median of the intracardiac leads.

    An intracardiac lead's rate is that of its envelope (Botteron and Smith, 1995).
    """
    yield ["Surface lead", *(f"`{name}`" for name in METHODS)]
    for header in sorted(data.glob("iafdb/*.hea")):
        record = wfdb.rdrecord(str(header.with_suffix("")))
        sharp = signal.butter(3, (40, 250), "bandpass", fs=record.fs, output="sos")
        inner = record.p_signal[:, [name.startswith("CS") for name in record.sig_name]].T
        envelopes = signal.resample_poly(np.abs(signal.sosfiltfilt(sharp, inner)), RATE_HZ, round(record.fs), axis=1)
        ends = range(WINDOW + 2 * SETTLED, envelopes.shape[1] - SETTLED, WINDOW // 2)
        true_hz = np.array([np.median([activation_rate_hz(e[end - WINDOW : end]) for e in envelopes]) for end in ends])
        for lead, lead_mv in zip(record.sig_name, read_record(header.with_suffix("")), strict=True):
            if not lead.startswith("CS"):
                traces = (analysed(lead_mv, name).traces[Trace.ATRIAL] for name in METHODS)
                errors = (np.abs([activation_rate_hz(x[end - WINDOW : end]) for end in ends] - true_hz) for x in traces)
                yield [lead, *(f"{np.nanmean(e):.2f} ± {np.nanstd(e):.2f} ({np.isfinite(e).sum()})" for e in errors)]


def suspicion_rows(data: Path) -> Rows:
    answers: dict[bool, list[bool | None]] = {True: [], False: []}
    for record, span, is_af in af_stretches(data, "test"):
        assessments = analysed(read_record(data / record)[0][span]).assessments
        answers[is_af] += [a.findings.af_suspected for a in assessments if is_fresh(a) and a.time_s > 20]
    yield ["True rhythm", "Right", "Not judged"]
    for title, is_af in (("AF: sensitivity", True), ("Others: specificity", False)):
        given = answers[is_af]
        unjudged = answers[is_af].count(None)
        yield [title, share(given.count(is_af), len(given) - unjudged), share(unjudged, len(given))]


def wave_rows(data: Path) -> Rows:
    errors_ms = []
    for results, marked_ms in marked_records(data, "test"):
        heartbeats = Heartbeats()
        heartbeats.add(results)
        beat = heartbeats.example.findings.majority if heartbeats.example else None
        measured_ms = intervals_of(beat.measurements if beat else Measurements())
        errors_ms.append(np.where(np.isnan(marked_ms), np.inf, np.abs(measured_ms - marked_ms)))
    yield ["Interval", "Measured", "Mean error", "Largest error"]
    for name, column in zip(("PR", "QRS", "QT"), np.transpose(errors_ms), strict=True):
        known_ms = column[np.isfinite(column)]
        marked = np.count_nonzero(~np.isinf(column))
        yield [name, f"{len(known_ms)} of {marked}", f"{known_ms.mean():.0f} ms", f"{known_ms.max():.0f} ms"]


def main() -> None:
    data = data_parser(__doc__).parse_args().data
    for name, rows in (
        ("beats", beat_rows),
        ("heart rate", heart_rate_rows),
        ("residue", residue_rows),
        ("rate", rate_rows),
        ("af", suspicion_rows),
        ("waves", wave_rows),
    ):
        write_table("beats.md", name, list(rows(data)))


if __name__ == "__main__":
    main()
