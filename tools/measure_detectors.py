"""Measures the detectors on the `test` rows, through the whole pipeline, for the tables of docs/developers/rhythm.md.

python -m tools.measure_detectors DATA
"""

from collections.abc import Iterable
from itertools import pairwise, product
from pathlib import Path

import numpy as np

from dsp.pipeline import Pipeline
from dsp.rhythm.advice import EVERY
from dsp.rhythm.detectors import DETECTORS, typical_size_mv
from dsp.rhythm.terms import Advice, Assessment, Rhythm, Verdict
from dsp.signals import RATE_HZ, Channel, Samples, to_samples
from tools.corpus import Corpus, condition, data_parser, is_shaken, label_rows, load_stretches, read_record, rms
from tools.manual import write_table
from tools.mimics import alarm_records
from tools.real_artifact import real_cpr

CLIPS = 160
LENGTH = to_samples(16.0)
SNRS_DB = (-10, -5, 0, 5)
BEATS = {Rhythm.ORGANISED, Rhythm.EMD}
TRUTHS = {
    "vf": (Advice.SHOCK, {Rhythm.VF}),
    "vt": (Advice.SHOCK, {Rhythm.VT}),
    "sinus": (Advice.NO_SHOCK, BEATS),
    "other": (Advice.NO_SHOCK, BEATS),
    "asystole": (Advice.NO_SHOCK, {Rhythm.ASYSTOLE}),
}
BEFORE_ONSET = to_samples(20.0)
AFTER_ONSET = to_samples(20.0)
CONFIDENCES = (0.5, 0.8, 0.95, 0.99, 1.0)

Signals = dict[Channel, Samples]
Cases = dict[str, list[Signals]]


def assess(signals: Signals, detector: str = "auto", canceller: str = "auto") -> list[Assessment]:
    return Pipeline(dict.fromkeys(signals, RATE_HZ), canceller, detector).process(signals).assessments


class Mixer:
    """Makes test signals from the real CPR artifact of the test split."""

    def __init__(self, rng: np.random.Generator, data: Path) -> None:
        self._rng = rng
        self.artifact_mv, self._acc_g = real_cpr(data, "test")
        self._turn = 0

    def asystole(self, count: int) -> Signals:
        first = self._rng.integers(len(self._acc_g) - count)
        return {Channel.ECG: self.artifact_mv[first : first + count], Channel.ACC: self._acc_g[first : first + count]}

    def __call__(self, ecg_mv: Samples) -> Signals:
        signals = self.asystole(len(ecg_mv))
        self._turn = self._turn + 1
        gain = rms(condition(ecg_mv)) / rms(condition(signals[Channel.ECG])) * 10 ** (-SNRS_DB[self._turn % 4] / 20)
        return signals | {Channel.ECG: ecg_mv + gain * signals[Channel.ECG]}


def is_plain_vf(ecg_mv: Samples) -> bool:
    return typical_size_mv(condition(ecg_mv)) > 0.2 and not is_shaken(ecg_mv)


def draw_clips(rng: np.random.Generator, corpus: Corpus, kind: str) -> list[Samples]:
    clips: list[Samples] = []
    while len(clips) < CLIPS:
        ecg_mv, _ = corpus.draw_any(rng, kind, LENGTH, any_lead=False)
        if kind != "vf" or is_plain_vf(ecg_mv):
            clips.append(ecg_mv)
    return clips


def last_verdicts(cases: list[Signals], detector: str = "auto", canceller: str = "auto") -> list[Verdict]:
    return [assess(case, detector, canceller)[-1].verdict for case in cases]


def advised(verdicts: Iterable[Verdict], advice: Advice) -> str:
    return f"{100 * np.mean([verdict.advice is advice for verdict in verdicts]):.1f}"


def accuracy(quiet: Cases, shaken: Cases) -> None:
    rows = [["Detector", "CPR", "VF", "Rapid VT", "Sinus", "Other", "Asystole", "False shocks"]]
    answers = []
    for name, (title, groups) in product(DETECTORS.names, (("no", quiet), ("yes", shaken))):
        ends = {kind: last_verdicts(cases, name) for kind, cases in groups.items()}
        right = [advised(ends[kind], advice) if kind in ends else "" for kind, (advice, _) in TRUTHS.items()]
        others = (verdict for kind in ends if TRUTHS[kind][0] is Advice.NO_SHOCK for verdict in ends[kind])
        rows.append([f"`{name}`", title, *right, advised(others, Advice.SHOCK)])
        answers += [(kind, verdict) for kind in ends for verdict in ends[kind] if name == "auto"]
    write_table("rhythm.md", "accuracy", rows)
    calibration([(kind, verdict) for kind, verdict in answers if verdict.rhythm is not Rhythm.UNKNOWN])


def calibration(answers: list[tuple[str, Verdict]]) -> None:
    rights = np.array([(v.advice is TRUTHS[kind][0], v.rhythm in TRUTHS[kind][1]) for kind, v in answers])
    bins = np.digitize([verdict.confidence for _, verdict in answers], CONFIDENCES[1:-1])
    rows = [["Confidence", "Clips", "Advice right", "Rhythm and advice right"]]
    for number, (low, high) in enumerate(pairwise(CONFIDENCES)):
        if len(chosen := rights[bins == number]):
            title = f"{100 * low:.0f}–{high:.0%}" if number else f"under {high:.0%}"
            rows.append([title, str(len(chosen)), f"{chosen[:, 0].mean():.1%}", f"{chosen.all(axis=1).mean():.1%}"])
    write_table("rhythm.md", "calibration", rows)


def every_draw(rng: np.random.Generator, corpus: Corpus, mix: Mixer) -> None:
    """Writes the table of advice on all VF. The other tables leave out fine VF, and VF recorded during CPR."""
    clips = [corpus.draw_any(rng, "vf", LENGTH, any_lead=False)[0] for _ in range(2 * CLIPS)]
    plain = [clip for clip in clips if is_plain_vf(clip)]
    groups = {
        "Coarse, with no sign of CPR": [{Channel.ECG: clip} for clip in plain],
        "All draws": [{Channel.ECG: clip} for clip in clips],
        "Coarse, under added CPR with no sensor": [{Channel.ECG: mix(clip)[Channel.ECG]} for clip in plain],
    }
    rows = [["VF", "Clips", "Shock", "Undecided", "No shock"]]
    for title, cases in groups.items():
        ends = last_verdicts(cases)
        shares = (advised(ends, advice) for advice in (Advice.SHOCK, Advice.UNDECIDED, Advice.NO_SHOCK))
        rows.append([title, str(len(cases)), *shares])
    write_table("rhythm.md", "every draw", rows)


def lms_paper(shaken: Cases) -> None:
    rows = [["During CPR", "Sensitivity", "Specificity", "The paper's sensitivity", "The paper's specificity"]]
    others = [case for kind in ("sinus", "other", "asystole") for case in shaken[kind]]
    for title, canceller, reported in (
        ("Unfiltered", "none", ("3.2", "66.0")),
        ("After `lms`", "lms", ("96.8", "98.7")),
    ):
        vf, rest = (last_verdicts(cases, "svm", canceller) for cases in (shaken["vf"], others))
        rows.append([title, advised(vf, Advice.SHOCK), advised(rest, Advice.NO_SHOCK), *reported])
    write_table("rhythm.md", "lms paper", rows)


def onsets(data: Path) -> list[Samples]:
    """Every onset of VF in cudb, from either split, that follows another rhythm and lasts."""
    rows = [row for split in ("train", "test") for row in label_rows(data, split) if row["record"].startswith("cudb")]
    episodes = [
        (r["record"], to_samples(float(r["start_s"])), to_samples(float(r["end_s"])))
        for r in rows
        if r["rhythm"] == "vf"
    ]
    clips = []
    for record, start, stop in episodes:
        fresh = not any(other == record and start - BEFORE_ONSET < end <= start for other, _, end in episodes)
        if fresh and start >= BEFORE_ONSET and stop - start >= AFTER_ONSET:
            clips.append(read_record(data / record)[0][start - BEFORE_ONSET : start + AFTER_ONSET])
    return clips


def promptness(data: Path, mix: Mixer) -> None:
    rows = [
        ["CPR", "Onsets", '"No shock" is gone, median', "Shock, median", "Shock, slowest", "Later changes of advice"]
    ]
    clips = onsets(data)
    for title, cases in (("no", [{Channel.ECG: clip} for clip in clips]), ("yes", [mix(clip) for clip in clips])):
        courses = [[a.verdict.advice for a in assess(case) if a.time_s >= BEFORE_ONSET / RATE_HZ] for case in cases]
        gone_s = [_wait_s([advice is not Advice.NO_SHOCK for advice in course]) for course in courses]
        shock_s = [_wait_s([advice is Advice.SHOCK for advice in course]) for course in courses]
        shocked = (course[course.index(Advice.SHOCK) :] for course in courses if Advice.SHOCK in course)
        changes = sum(before is not after for course in shocked for before, after in pairwise(course))
        slowest = f"{max(shock_s):.1f} s" if np.isfinite(shock_s).all() else "over 20 s"
        medians = (f"{np.median(waits_s):.1f} s" for waits_s in (gone_s, shock_s))
        rows.append([title, str(len(cases)), *medians, slowest, str(changes)])
    write_table("rhythm.md", "promptness", rows)


def _wait_s(reached: list[bool]) -> float:
    """The seconds until the first true value, with one for each assessment from the onset on; infinite if none is."""
    return reached.index(True) * EVERY / RATE_HZ if any(reached) else np.inf


def interference(data: Path, mix: Mixer) -> None:
    cases = {
        f"`nstdb/{h.stem}`, both channels": read_record(h.with_suffix("")) for h in sorted(data.glob("nstdb/*.hea"))
    }
    cases["Training artifact without its sensor"] = [real_cpr(data)[0]]
    cases["Test artifact without its sensor"] = [mix.artifact_mv]
    cases["Intensive-care alarms"] = [read_record(data / name)[0] for name in alarm_records(data, "test")]
    rows = [["Signal", "Seconds", "With shock advice"]]
    for title, leads in cases.items():
        shocks = [a.verdict.advice is Advice.SHOCK for lead in leads for a in assess({Channel.ECG: lead})]
        rows.append([title, f"{len(shocks) / 2:.0f}", f"{sum(shocks) / 2:g}"])
    write_table("rhythm.md", "interference", rows)


def main() -> None:
    options = data_parser(__doc__).parse_args()
    rng = np.random.default_rng(options.seed)
    mix = Mixer(rng, options.data)
    promptness(options.data, mix)
    interference(options.data, mix)
    corpus = Corpus(load_stretches(options.data, "test", conditioned=False), lambda name: not name.startswith("ohca"))
    clips = {kind: draw_clips(rng, corpus, kind) for kind in TRUTHS if kind != "asystole"}
    shaken = {kind: [mix(clip) for clip in group] for kind, group in clips.items()}
    shaken["asystole"] = [mix.asystole(LENGTH) for _ in range(CLIPS)]
    accuracy({kind: [{Channel.ECG: clip} for clip in group] for kind, group in clips.items()}, shaken)
    lms_paper(shaken)
    every_draw(rng, corpus, mix)


if __name__ == "__main__":
    main()
