"""The findings of an organised rhythm in words and numbers, for the screen, the report and the files."""

import math

from app.wording.figures import NOT_MEASURED
from dsp.beats.terms import BeatKind, Findings, Majority, Measurements, Wave


def figures_of(beat: Measurements) -> dict[str, float]:
    """A beat's measurements, by names that carry their units."""
    figures = {"pr_ms": beat.pr_ms, "qrs_ms": beat.qrs.duration_ms, "qt_ms": beat.qt_ms, "qtc_ms": beat.qtc_ms}
    figures |= {"st_j_mv": beat.st_j_mv, "st_mv": beat.st_mv, "qrs_mv": beat.qrs.amplitude_mv}
    for name, wave in _waves(beat).items():
        figures |= {f"{name.lower()}_mv": wave.amplitude_mv, f"{name.lower()}_ms": wave.duration_ms}
    return figures


def interval_rows(beat: Measurements) -> dict[str, str]:
    intervals_ms = {"PR": beat.pr_ms, "QRS": beat.qrs.duration_ms, "QT": beat.qt_ms, "QTc": beat.qtc_ms}
    rows = {name: f"{ms:.0f} ms" if math.isfinite(ms) else NOT_MEASURED for name, ms in intervals_ms.items()}
    return rows | {"ST": _millivolts(beat.st_mv) if math.isfinite(beat.st_mv) else NOT_MEASURED}


def wave_rows(beat: Measurements) -> dict[str, str]:
    return {name: _wave_text(wave) if wave.found else NOT_MEASURED for name, wave in _waves(beat).items()}


def origin_of(majority: Majority) -> str:
    counts = f"{majority.beats} of {majority.of_beats} beats"
    return f"{counts}, ventricular" if majority.kind is BeatKind.VENTRICULAR else counts


def without_codes(majority: Majority) -> str:
    """What to say of a beat that has no Minnesota code."""
    judged = majority.kind is BeatKind.NORMAL and majority.measurements.qrs.found
    return "No Minnesota code applies." if judged else "This beat cannot be coded."


def atrial_verdict(findings: Findings) -> str:
    if findings.af_suspected is None:
        return "AF not judged"
    return "AF suspected" if findings.af_suspected else "No sign of AF"


def _waves(beat: Measurements) -> dict[str, Wave]:
    return {"P": beat.p, "Q": beat.q, "R": beat.r, "S": beat.s, "T": beat.t}


def _wave_text(wave: Wave) -> str:
    amplitude = _millivolts(wave.amplitude_mv)
    return f"{amplitude}, {wave.duration_ms:.0f} ms" if math.isfinite(wave.duration_ms) else amplitude


def _millivolts(value_mv: float) -> str:
    return f"{round(value_mv, 2) + 0.0:+.2f} mV".replace("-", "−")  # adding zero turns −0.00 into +0.00
