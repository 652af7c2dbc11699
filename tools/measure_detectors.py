"""Measures the detectors on the `test` rows, through the whole pipeline, and writes the tables of docs/rhythm.md.

python -m tools.measure_detectors DATA
"""

from itertools import pairwise
from pathlib import Path

import numpy as np

from dsp.pipeline import Pipeline
from dsp.rhythm.detectors import DETECTORS, typical_size_mv
from dsp.rhythm.terms import Advice, Assessment
from dsp.signals import RATE_HZ, Channel, Samples, to_samples
from tools.artifacts import real_cpr
from tools.corpus import Corpus, condition, data_parser, label_rows, load_stretches, read_record, rms
from tools.manual import write_table

CLIPS, LENGTH = 160, to_samples(16.0)
SNRS_DB = (-10, -5, 0, 5)
KINDS = {"vf": Advice.SHOCK, "vt": Advice.SHOCK, "sinus": Advice.NO_SHOCK, "other": Advice.NO_SHOCK}
BEFORE_ONSET, AFTER_ONSET = to_samples(20.0), to_samples(20.0)
CONFIDENCES = (0.5, 0.8, 0.95, 0.99, 1.0)

Signals = dict[Channel, Samples]


def assess(signals: Signals, detector: str = "auto") -> list[Assessment]:
    return Pipeline(dict.fromkeys(signals, RATE_HZ), "auto", detector).process(signals).assessments


class Mixer:
    def __init__(self, rng: np.random.Generator, data: Path) -> None:
        self._rng, (self.artifact_mv, self._acc_g), self._turn = rng, real_cpr(data, "test"), 0

    def asystole(self, count: int) -> Signals:
        first = self._rng.integers(len(self._acc_g) - count)
        return {Channel.ECG: self.artifact_mv[first : first + count], Channel.ACC: self._acc_g[first : first + count]}

    def __call__(self, ecg_mv: Samples) -> Signals:
        signals, self._turn = self.asystole(len(ecg_mv)), self._turn + 1
        gain = rms(condition(ecg_mv)) / rms(condition(signals[Channel.ECG])) * 10 ** (-SNRS_DB[self._turn % 4] / 20)
        return signals | {Channel.ECG: ecg_mv + gain * signals[Channel.ECG]}


def draw_clips(rng: np.random.Generator, corpus: Corpus, kind: str) -> list[Samples]:
    clips: list[Samples] = []
    while len(clips) < CLIPS:
        ecg_mv, _ = corpus.draw(rng, kind, LENGTH, any_lead=False)
        clips += [ecg_mv] * (kind != "vf" or typical_size_mv(condition(ecg_mv)) > 0.2)
    return clips


def accuracy(rng: np.random.Generator, data: Path, mix: Mixer) -> None:
    corpus = Corpus(load_stretches(data, "test", conditioned=False), lambda record: not record.startswith("ohca"))
    clips = {kind: draw_clips(rng, corpus, kind) for kind in KINDS}
    quiet = [([{Channel.ECG: clip} for clip in clips[kind]], wanted) for kind, wanted in KINDS.items()]
    shaken = [([mix(clip) for clip in clips[kind]], wanted) for kind, wanted in KINDS.items()]
    shaken.append(([mix.asystole(LENGTH) for _ in range(CLIPS)], Advice.NO_SHOCK))
    rows, answers = [["Detector", "CPR", "VF", "Rapid VT", "Sinus", "Other", "Asystole", "False shocks"]], []
    for name in DETECTORS.names:
        for title, groups in (("no", quiet), ("yes", shaken)):
            ends = [([assess(one, name)[-1].verdict for one in group], wanted) for group, wanted in groups]
            right = [f"{100 * np.mean([v.advice is wanted for v in verdicts]):.1f}" for verdicts, wanted in ends]
            false = [
                v.advice is Advice.SHOCK for verdicts, wanted in ends if wanted is Advice.NO_SHOCK for v in verdicts
            ]
            rows.append([f"`{name}`", title, *right, *[""] * (5 - len(right)), f"{100 * np.mean(false):.1f}"])
            if name == "auto":
                answers += [
                    (v.confidence, v.advice is wanted)
                    for vs, wanted in ends
                    for v in vs
                    if v.advice is not Advice.UNDECIDED
                ]
    write_table("rhythm.md", "accuracy", rows)
    confidences, rights = np.array(answers).T
    bins = np.digitize(confidences, CONFIDENCES[1:-1])
    rows = [["Confidence shown", "Clips", "Right"]]
    for number, (low, high) in enumerate(pairwise(CONFIDENCES)):
        if len(chosen := rights[bins == number]):
            rows.append(
                [f"{f'{100 * low:.0f}–' if number else 'under '}{high:.0%}", str(len(chosen)), f"{chosen.mean():.1%}"]
            )
    write_table("rhythm.md", "calibration", rows)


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
    rows = [["CPR", "Onsets", "Median, s", "Slowest, s", "Within the limit", "Later changes of advice"]]
    clips, onset_s = onsets(data), BEFORE_ONSET / RATE_HZ
    for title, limit_s, cases in (("no", 5, [{Channel.ECG: c} for c in clips]), ("yes", 8, [mix(c) for c in clips])):
        waits_s, changes = [], 0
        for case in cases:
            after = [a for a in assess(case) if a.time_s >= onset_s]
            shocks = [n for n, a in enumerate(after) if a.verdict.advice is Advice.SHOCK]
            waits_s.append(after[shocks[0]].time_s - onset_s if shocks else np.inf)
            changes += sum(
                a.verdict.advice != b.verdict.advice for a, b in pairwise(after[shocks[0] :] if shocks else [])
            )
        slowest = f"{max(waits_s):.1f}" if np.isfinite(waits_s).all() else "over 20"
        within = f"{sum(wait_s <= limit_s for wait_s in waits_s)} in {limit_s} s"
        rows.append([title, str(len(cases)), f"{np.median(waits_s):.1f}", slowest, within, str(changes)])
    write_table("rhythm.md", "promptness", rows)


def interference(data: Path, mix: Mixer) -> None:
    cases = {
        f"`nstdb/{h.stem}`, both channels": read_record(h.with_suffix("")) for h in sorted(data.glob("nstdb/*.hea"))
    }
    cases["Training artifact without its sensor"] = [real_cpr(data)[0]]
    cases["Test artifact without its sensor"] = [mix.artifact_mv]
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
    accuracy(rng, options.data, mix)


if __name__ == "__main__":
    main()
