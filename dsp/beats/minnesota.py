"""Minnesota codes as single-lead indications. The code proper needs twelve leads.

The limits are those for lead II in Prineas, Crow and Zhang, The Minnesota Code Manual of Electrocardiographic Findings
(2010). As there, a broad QRS complex suppresses the codes for the R wave, the ST segment and the T wave,
and here the QS pattern too.
"""

from collections.abc import Iterator
from typing import NamedTuple

from dsp.beats.terms import BeatKind, Findings, Measurements

LEAST_Q_MV = 0.1
BROAD_MS = 120
LEVEL_ST_MV = 0.02  # a segment that rises less in 60 ms counts as horizontal
CAVEAT = "Indications from one lead. The Minnesota code proper needs twelve."


class Code(NamedTuple):
    """One indication: its number in the manual, its name, and the measurement that led to it, as text to show."""

    number: str
    meaning: str
    evidence: str


def codes_of(findings: Findings) -> list[Code]:
    """The codes that apply, by number. A ventricular rhythm gets none for its shape: those describe conducted beats."""
    codes = []
    if findings.af_suspected:
        evidence = f"uneven beats, atrial waves at {findings.atrial_rate_hz:.1f} Hz"
        codes.append(Code("8-3-1", "Atrial fibrillation", evidence))
    if findings.majority and findings.majority.kind is BeatKind.NORMAL:
        beat = findings.majority.measurements
        codes += _q_codes(beat)
        if beat.qrs.duration_ms >= BROAD_MS:
            codes.append(Code("7-4", "Broad QRS: intraventricular block", f"QRS {beat.qrs.duration_ms:.0f} ms"))
        else:
            codes += _narrow_codes(beat)
        if beat.p.found and not findings.af_suspected:
            codes += _sinus_codes(beat)
    return sorted(codes)


def _signed(value_mv: float) -> str:
    return f"{value_mv:+.2f} mV".replace("-", "−")


def _q_codes(beat: Measurements) -> Iterator[Code]:
    depth_mv = -beat.q.amplitude_mv
    width = f"Q {beat.q.duration_ms:.0f} ms"
    if not depth_mv >= LEAST_Q_MV:  # also if it is NaN
        return
    if not beat.r.found:
        if (
            beat.qrs.duration_ms < BROAD_MS
        ):  # a left bundle branch block gives it too, and one lead cannot rule that out
            yield Code("1-2-3", "QS pattern", f"no R wave, {_signed(-depth_mv)}")
    elif 3 * depth_mv >= beat.r.amplitude_mv and beat.q.duration_ms >= 30:
        yield Code("1-1-1", "Deep, broad Q wave", f"{width}, Q/R {depth_mv / beat.r.amplitude_mv:.2f}")
    elif beat.q.duration_ms >= 40:
        yield Code("1-1-2", "Broad Q wave", width)


def _narrow_codes(beat: Measurements) -> Iterator[Code]:
    if beat.r.amplitude_mv > 2.0:
        yield Code("3-1", "Tall R wave", f"R {beat.r.amplitude_mv:.2f} mV")
    if beat.st_j_mv <= -0.1 and beat.st_mv - beat.st_j_mv <= LEVEL_ST_MV:
        evidence = f"J point {_signed(beat.st_j_mv)}"
        if beat.st_j_mv <= -0.2:
            yield Code("4-1-1", "Deep ST depression, level or falling", evidence)
        else:
            yield Code("4-1-2", "ST depression, level or falling", evidence)
    if beat.t_lowest_mv <= -0.5:
        yield Code("5-1", "Deeply negative T wave", f"T {_signed(beat.t_lowest_mv)}")
    elif beat.t_lowest_mv <= -0.1:
        yield Code("5-2", "Negative T wave", f"T {_signed(beat.t_lowest_mv)}")
    if beat.st_j_mv >= 0.1 and beat.st_mv >= 0.1:
        yield Code("9-2", "ST elevation", f"ST {_signed(beat.st_mv)}")


def _sinus_codes(beat: Measurements) -> Iterator[Code]:
    pr = f"PR {beat.pr_ms:.0f} ms"
    rate = round(beat.rate_per_min)
    if beat.pr_ms >= 220:
        yield Code("6-3", "Long PR: first-degree AV block", pr)
    elif beat.pr_ms < 120:
        yield Code("6-5", "Short PR interval", pr)
    if rate >= 100:
        yield Code("8-7", "Sinus tachycardia", f"{rate} a minute")
    elif rate <= 50:
        yield Code("8-8", "Sinus bradycardia", f"{rate} a minute")
