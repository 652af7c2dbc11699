"""Measures every canceller on the `test` rows, and writes the tables and the picture of docs/developers/cleaning.md.

python -m tools.compare_cancellers DATA
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from scipy import signal

from dsp.cancellers import CANCELLERS, Reference
from dsp.cleaning import Cleaner
from dsp.signals import RATE_HZ, Channel, Samples, to_samples
from dsp.vitals import SurrogateReference
from tools.artifacts import Spell, real_spell, reference_from
from tools.corpus import Corpus, data_parser, load_stretches, rms
from tools.hearts import Hearts
from tools.manual import DEVELOPERS, write_table
from tools.real_artifact import real_cpr

LENGTH = to_samples(30.0)
JUDGED = slice(to_samples(10.0), to_samples(29.0))
CLIPS = 48
WINDOW = to_samples(3.0)
GROUPS = ("VF", "organised", "slow beats")
SNRS_DB = (-10, -5, 0, 5)
BAND = signal.butter(2, (0.5, 30), "bandpass", fs=RATE_HZ, output="sos")
UNTOUCHED_DB = 30.0
NAMES = ["auto", *(name for name in CANCELLERS.names if name not in ("auto", "none"))]


class Clip(NamedTuple):
    """A clean ECG and an artifact, to be mixed at a chosen ratio."""

    heart_mv: Samples
    spell: Spell

    def artifact_at(self, snr_db: float) -> Samples:
        gain = rms(judged(self.heart_mv)) / rms(judged(self.spell.artifact_mv)) * 10 ** (-snr_db / 20)
        return np.asarray(gain * self.spell.artifact_mv)


def judged(samples: Samples) -> Samples:
    return np.asarray(signal.sosfiltfilt(BAND, samples)[JUDGED])


def decibels(numerator: Samples, denominator: Samples) -> float:
    return float(20 * np.log10(rms(judged(numerator)) / rms(judged(denominator))))


def clean(name: str, ecg_mv: Samples, reference: Reference) -> Samples:
    clean_mv = Cleaner(name)(ecg_mv, reference)
    return np.concatenate((clean_mv, ecg_mv[len(clean_mv) :]))


def gain_db(name: str, clip: Clip, snr_db: float) -> float:
    artifact_mv = clip.artifact_at(snr_db)
    return decibels(artifact_mv, clean(name, clip.heart_mv + artifact_mv, clip.spell.reference) - clip.heart_mv)


def fidelity_db(name: str, heart_mv: Samples, reference: Reference) -> float:
    return min(UNTOUCHED_DB, decibels(heart_mv, clean(name, heart_mv, reference) - heart_mv))


def removed_db(name: str, clips: list[Clip]) -> float:
    return float(np.mean([decibels(clip.spell.artifact_mv, clean(name, *clip.spell)) for clip in clips]))


def heights_kept(name: str, clip: Clip, snr_db: float) -> Samples:
    """In each 3 s, the share of the heart's own signal that is in the cleaned trace."""
    clean_mv = clean(name, clip.heart_mv + clip.artifact_at(snr_db), clip.spell.reference)
    heart, cleaned = (judged(x)[: 6 * WINDOW].reshape(-1, WINDOW) for x in (clip.heart_mv, clean_mv))
    return np.asarray((heart * cleaned).sum(axis=1) / (heart * heart).sum(axis=1))


def comparison(groups: list[list[Clip]]) -> list[list[str]]:
    rows = [["Filter", *(f"{figure}, {group}" for group in GROUPS for figure in ("Gain", "Kept"))]]
    for name in NAMES:
        rows.append([f"`{name}`"])
        for clips in groups:
            gain = np.mean([gain_db(name, clip, SNRS_DB[n % 4]) for n, clip in enumerate(clips)])
            kept = np.array([heights_kept(name, clip, SNRS_DB[n % 4]) for n, clip in enumerate(clips)])
            rows[-1] += [f"{gain:.1f} dB", f"{np.median(kept):.0%} ({np.mean(kept < 0.5):.0%})"]
    return rows


def extremes(groups: list[list[Clip]]) -> list[list[str]]:
    rows = [["Filter", "Fidelity, VF", "Fidelity, organised", "Removed in asystole", "Delay"]]
    for name in NAMES:
        fidelity = [np.mean([fidelity_db(name, c.heart_mv, c.spell.reference) for c in clips]) for clips in groups]
        figures = [f"{figure:.1f} dB" for figure in (*fidelity, removed_db(name, groups[0]))]
        rows.append([f"`{name}`", *figures, f"{CANCELLERS[name]().delay_samples / RATE_HZ:.2f} s"])
    return rows


def one_to_twenty(groups: list[list[Clip]]) -> list[list[str]]:
    rows = [["Filter", "ECG to what is left, dB", "Correlation with the true ECG"]]
    snr_db = 20 * np.log10(1 / 20)
    for name in ("psaa-patent", "psaa", "auto"):
        pairs = [
            (c.heart_mv, clean(name, c.heart_mv + c.artifact_at(snr_db), c.spell.reference)) for g in groups for c in g
        ]
        left_db = np.mean([decibels(heart, cleaned - heart) for heart, cleaned in pairs])
        likeness = np.mean([np.corrcoef(judged(heart), judged(cleaned))[0, 1] for heart, cleaned in pairs])
        rows.append([f"`{name}`", f"{left_db:.1f}", f"{likeness:.2f}"])
    return rows


def without_sensor(data: Path, vf: list[Clip]) -> list[list[str]]:
    rows = [["Without a sensor", "Measured"]]
    stretches = load_stretches(data, "test")
    for title, kinds in (("VF and rapid VT", ("vf", "vt")), ("other rhythms", ("sinus", "other"))):
        leads = [stretch.leads_mv[0] for stretch in stretches if stretch.kind in kinds]
        touched = sum(np.count_nonzero(clean("auto", x, reference_from(Channel.ECG, x)) != x) for x in leads)
        rows.append(
            [
                f"Seconds of {title} that were altered",
                f"{touched / RATE_HZ:.0f} of {sum(map(len, leads)) / RATE_HZ:.0f}",
            ]
        )
    mixtures = [clip.heart_mv + clip.artifact_at(-10) for clip in vf]
    left = [clean("auto", x, reference_from(Channel.ECG, x)) - c.heart_mv for x, c in zip(mixtures, vf, strict=True)]
    gain = np.mean([decibels(clip.artifact_at(-10), error) for clip, error in zip(vf, left, strict=True)])
    copies = [SurrogateReference()(clip.heart_mv, clip.spell.reference.last_deepest) for clip in vf]
    kept = np.mean([fidelity_db("psaa", clip.heart_mv, copy) for clip, copy in zip(vf, copies, strict=True)])
    rows.append(["Gain of `auto` on VF at −10 dB", f"{gain:.1f} dB"])
    rows.append(
        ["Fidelity to VF if the ECG below 6 Hz were the reference of `psaa`, as its patent has it", f"{kept:.1f} dB"]
    )
    return rows


def draw(clips: list[Clip]) -> None:
    figure = Figure(figsize=(11, 10), layout="constrained")
    shown = slice(to_samples(20.0), to_samples(25.0))
    for column, clip in zip(figure.subplots(1 + len(NAMES), 2, sharex=True, sharey="col").T, clips, strict=True):
        mixture_mv = clip.heart_mv + clip.artifact_at(-5)
        traces = {"measured": mixture_mv} | {name: clean(name, mixture_mv, clip.spell.reference) for name in NAMES}
        for axes, (name, trace_mv) in zip(column, traces.items(), strict=True):
            axes.plot(clip.heart_mv[shown], color="#b8c0c8", linewidth=2.6)
            axes.plot(trace_mv[shown], color="#0b7a43" if name == "auto" else "#1b2836", linewidth=0.9)
            axes.set_title(name, loc="left", fontsize=10, pad=0)
            axes.set_axis_off()
    figure.savefig(DEVELOPERS / "images" / "cancellers.png", dpi=90)


def _crest(clip: Clip) -> float:
    """The ECG's range over its RMS.

    It is low for VF with no shock or knock, which would dwarf the rest of a picture.
    """
    return float(np.ptp(clip.heart_mv) / rms(clip.heart_mv))


def main() -> None:
    options = data_parser(__doc__).parse_args()
    rng = np.random.default_rng(options.seed)
    corpus = Corpus(load_stretches(options.data, "test"), lambda record: not record.startswith("ohca"))
    cpr = real_cpr(options.data, "test")
    groups = [
        [
            Clip(
                corpus.draw(rng, kinds[n % len(kinds)], LENGTH, any_lead=False)[0],
                real_spell(rng, cpr, LENGTH, widen=False),
            )
            for n in range(CLIPS)
        ]
        for kinds in (("vf",), ("sinus", "other", "sinus"))
    ]
    hearts = Hearts(options.data, LENGTH, "test")
    slow = [Clip(hearts.dying(rng)[0], real_spell(rng, cpr, LENGTH, widen=False)) for _ in range(CLIPS)]
    write_table("cleaning.md", "comparison", comparison([*groups, slow]))
    write_table("cleaning.md", "extremes", extremes(groups))
    write_table("cleaning.md", "one to twenty", one_to_twenty(groups))
    write_table("cleaning.md", "without a sensor", without_sensor(options.data, groups[0]))
    draw([min(groups[0], key=_crest), groups[1][0]])


if __name__ == "__main__":
    main()
