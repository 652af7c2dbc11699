"""What the default detector is trained on: hearts, noise and CPR, as the default canceller leaves them."""

import math
from enum import Enum
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import ndimage, signal

from devices.simulator.parts import Wander
from dsp.cancellers import Reference
from dsp.cleaning import Cleaner
from dsp.rhythm.detectors import typical_size_mv
from dsp.rhythm.frames import frame_ends
from dsp.rhythm.network import RhythmClass
from dsp.signals import RATE_HZ, Samples, to_samples
from dsp.weights import Matrix
from tools import other_chests
from tools.artifacts import Spell, Spells, real_spell
from tools.corpus import condition, recolour, rms
from tools.hearts import Drawn, Hearts, log_uniform
from tools.mimics import Mimics, left_by_a_pacemaker, pacing_spikes
from tools.real_artifact import HELD_OUT, real_cpr

LENGTH = to_samples(22.4)
KEPT = to_samples(22.0)  # what the canceller has finished
ENDS = 2 * frame_ends(KEPT // 2)  # of the frames, at 250 Hz
NOTICED = to_samples(0.4)  # a frame is labelled with the rhythm from this long before its end
STOCK = 600  # spells of each kind
CHANGING = 0.3  # the share of scenes in which the rhythm changes
FAST_VF_CROSSINGS_HZ = 15
PLAIN_KINDS = {
    "vf": RhythmClass.VF,
    "vt": RhythmClass.RAPID_VT,
    "sinus": RhythmClass.ORGANISED,
    "other": RhythmClass.ORGANISED,
    "asystole": RhythmClass.ASYSTOLE,
}
SLOWEST_PER_MIN = 70  # of CPR without a sensor
FASTEST_PER_MIN = 146  # any faster, it cannot be told from flutter
PLAINLY_UNCLEANED_DB = 3  # the ECG against the artifact; a smaller artifact may go unnoticed


class Cpr(Enum):
    """Whether there are compressions in a scene, and what measures them."""

    NONE = "Hands off"
    SENSED = "CPR"
    UNSENSED = "CPR, no sensor"


class Recipe(NamedTuple):
    """How often one kind of rhythm is drawn for training, and how much of it is under compressions."""

    kind: RhythmClass
    share: float
    with_sensor: float  # the shares of it that are under CPR
    without_sensor: float
    least_db: float = -13  # the ECG against the artifact


RECIPES = {
    "vf": Recipe(RhythmClass.VF, 0.32, 0.37, 0.38, -16),
    "rapid vt": Recipe(RhythmClass.RAPID_VT, 0.1, 0.4, 0.15),
    "slow vt": Recipe(RhythmClass.SLOW_VT, 0.03, 0.4, 0.15),
    "organised": Recipe(RhythmClass.ORGANISED, 0.165, 0.35, 0.33, -14),
    "dying": Recipe(RhythmClass.ORGANISED, 0.085, 0.36, 0.52, -17),
    "beside": Recipe(RhythmClass.ORGANISED, 0.02, 0.7, 0.3, -6),
    "small af": Recipe(RhythmClass.ORGANISED, 0.025, 0.15, 0.05),
    "tremor": Recipe(RhythmClass.ORGANISED, 0.012, 0.0, 0.0),
    "paced": Recipe(RhythmClass.ORGANISED, 0.028, 0.15, 0.2),
    "alarm": Recipe(RhythmClass.ORGANISED, 0.045, 0.0, 0.0),
    "pads": Recipe(RhythmClass.ORGANISED, 0.01, 0.0, 0.0),
    "asystole": Recipe(RhythmClass.ASYSTOLE, 0.125, 0.46, 0.42),
    "noise": Recipe(RhythmClass.NOISE, 0.022, 0.1, 0.0),
    "sway": Recipe(RhythmClass.NOISE, 0.013, 0.0, 0.0),
}
BEFORE_OR_AFTER = {"organised": 0.62, "dying": 0.14, "asystole": 0.14, "slow vt": 0.05, "paced": 0.05}  # at a change
SMOOTH = {"organised": (0.06, 50, 105), "slow vt": (0.3, 105, 150), "rapid vt": (0.1, 180, 260)}  # share, and rates
UNNAMED = ("alarm", "beside", "pads")  # all that is sure of these is that they are not to be shocked
AS_RECORDED = ("alarm", "small af", "tremor", "pads")  # these bring their own noise


class Course(NamedTuple):
    """What the heart does in one scene."""

    ecg_mv: Samples
    kinds: Samples  # the `RhythmClass` of each frame
    named: bool
    records: tuple[str, ...]
    rms_mv: float  # of the rhythm that the scene is about, which sets the size of the artifact


class Scene(NamedTuple):
    """One stretch of training signal for the detector, with its labels and the records that it came from."""

    signals_mv: Matrix  # the cleaned ECG and the artifact removed, at 125 Hz
    # For each frame: its `RhythmClass`; whether that name is sure; and 1 for compressions without a sensor, or NaN
    # where either answer will do.
    labels: Matrix
    records: tuple[str, ...]
    cpr: Cpr


class SceneMaker:
    """Draws random scenes for training and validation.

    The canceller leaves less of the artifact that it was trained on, so half the spells are from the rest.
    """

    def __init__(self, data: Path, seed: int) -> None:
        rng = np.random.default_rng(seed)
        cpr = real_cpr(data)
        self._hearts = Hearts(data, LENGTH)
        artifact_mv, acc_g = (np.r_[one[-HELD_OUT:], one[-HELD_OUT:][::-1]] for one in cpr)  # long enough for any pace
        self._unseen = artifact_mv, acc_g
        self._mimics = Mimics(data, self._hearts, LENGTH)
        chests = (None, other_chests.thirty_to_two)
        self._spells = [Spells(rng, one, LENGTH, STOCK, chest) for one in (cpr, self._unseen) for chest in chests]

    def varied(self, rng: np.random.Generator) -> Scene:
        name = str(rng.choice(list(RECIPES), p=[recipe.share for recipe in RECIPES.values()]))
        recipe = RECIPES[name]
        shares = (1 - recipe.with_sensor - recipe.without_sensor, recipe.with_sensor, recipe.without_sensor)
        cpr = list(Cpr)[np.searchsorted(np.cumsum(shares), rng.random()).clip(max=2)]
        spell = self._spell(rng, cpr)
        course = self._course(rng, name, spell, cpr)
        if cpr is Cpr.NONE:
            return _scene(course, course.ecg_mv, None, np.full(len(ENDS), 1.0 if name == "pads" else 0.0), cpr)
        artifact_mv = spell.artifact_mv * _artifact_size_mv(rng, course, recipe, cpr)
        mixture_mv = course.ecg_mv + artifact_mv
        if cpr is Cpr.SENSED:
            return _scene(course, mixture_mv, self._sensor(rng, spell, recipe), np.zeros(len(ENDS)), cpr)
        is_plain = 20 * math.log10(rms(course.ecg_mv) / rms(artifact_mv)) < PLAINLY_UNCLEANED_DB
        return _scene(course, mixture_mv, None, _under_way(spell, is_plain), cpr)

    def hard(self, rng: np.random.Generator) -> Scene:
        """VF under unmeasured CPR, often a machine's jolts, which look like beats; or beats among waves like VF."""
        chance = rng.random()
        spell = self._spell(rng, Cpr.UNSENSED)
        if chance < 0.2:
            course = self._course(rng, str(rng.choice(("small af", "tremor", "alarm"))), spell, Cpr.NONE)
            return _scene(course, course.ecg_mv, None, np.zeros(len(ENDS)), Cpr.NONE)
        if chance < 0.6:
            name = str(rng.choice(("vf", "dying", "organised", "asystole"), p=(0.55, 0.2, 0.1, 0.15)))
            course = self._course(rng, name, spell, Cpr.UNSENSED)
            size_mv = log_uniform(rng, 0.2, 2) if name == "asystole" else course.rms_mv * log_uniform(rng, 1.4, 4)
            return _scene(
                course, course.ecg_mv + spell.artifact_mv * size_mv, None, _under_way(spell, True), Cpr.UNSENSED
            )
        while rng.random() < 0.9 and np.median(np.abs(np.diff(spell.marks, 2))) > 1:  # until a machine's, mostly
            spell = self._spell(rng, Cpr.UNSENSED)
        spell = other_chests.with_deflections(
            rng, spell._replace(artifact_mv=spell.artifact_mv * rng.uniform(0.05, 0.7))
        )
        ecg_mv, record = self._hearts.vf(rng, fast_share=0.7)
        ecg_mv = (
            _through_an_amplifier(rng, ecg_mv, RhythmClass.VF) * log_uniform(rng, 0.22, 1.2) / typical_size_mv(ecg_mv)
        )
        course = Course(ecg_mv, np.full(len(ENDS), RhythmClass.VF), True, (record,), rms(ecg_mv))
        artifact_span_mv = np.ptp(np.quantile(spell.artifact_mv, (0.002, 0.998)))
        gain = rng.uniform(0.8, 2.6) * typical_size_mv(ecg_mv) / artifact_span_mv
        return _scene(course, ecg_mv + gain * spell.artifact_mv, None, _under_way(spell, True), Cpr.UNSENSED)

    def plain(self, rng: np.random.Generator) -> Scene:
        """A recorded stretch as it is, alone or under the real artifact as it is. For validation."""
        name = rng.choice(list(PLAIN_KINDS), p=(0.36, 0.1, 0.18, 0.28, 0.08))
        ecg_mv, record = self._hearts.draw(rng, RhythmClass.ASYSTOLE)
        while name != "asystole":
            ecg_mv, record = self._hearts.corpus.draw(rng, name, LENGTH, any_lead=False)
            if name != "vf" or typical_size_mv(ecg_mv) > 0.2:
                break
        course = Course(ecg_mv, np.full(len(ENDS), PLAIN_KINDS[name]), True, (record,), rms(ecg_mv))
        cpr = list(Cpr)[rng.integers(len(Cpr))]
        if cpr is Cpr.NONE:
            return _scene(course, ecg_mv, None, np.zeros(len(ENDS)), cpr)
        spell = real_spell(rng, self._unseen, LENGTH, widen=False)
        size_mv = rng.uniform(0.1, 1) if name == "asystole" else rms(ecg_mv) * 10 ** (-rng.uniform(-12, 7) / 20)
        mixture_mv = ecg_mv + spell.artifact_mv * size_mv / rms(spell.artifact_mv)
        if cpr is Cpr.SENSED:
            return _scene(course, mixture_mv, spell.reference, np.zeros(len(ENDS)), cpr)
        return _scene(course, mixture_mv, None, _under_way(spell, True), cpr)

    def _spell(self, rng: np.random.Generator, cpr: Cpr) -> Spell:
        spell = self._spells[rng.integers(len(self._spells))].draw(rng)
        if cpr is Cpr.NONE:
            return spell
        if len(spell.marks) < 8 or (cpr is Cpr.UNSENSED and not SLOWEST_PER_MIN < spell.rate_per_min < FASTEST_PER_MIN):
            return self._spell(rng, cpr)
        changes = (
            (other_chests.from_pads, 0.4 if cpr is Cpr.UNSENSED else 0.1),
            (other_chests.with_deflections, 0.22),
            (other_chests.with_rattle, 0.35),
            (other_chests.with_pause, 0.2),
        )
        for change, share in changes:
            if rng.random() < share:
                spell = change(rng, spell)
        return spell

    def _sensor(self, rng: np.random.Generator, spell: Spell, recipe: Recipe) -> Reference:
        """The spell's reference, or at times one that does not fit the ECG, which takes some seconds to notice."""
        chance = rng.random() / (0.2 if recipe.kind is RhythmClass.ASYSTOLE else 0.04)
        if chance < 0.5:
            return other_chests.on_another_clock(rng, spell.reference)
        return self._spell(rng, Cpr.SENSED).reference if chance < 1 else spell.reference

    def _course(self, rng: np.random.Generator, name: str, spell: Spell, cpr: Cpr) -> Course:
        """The named rhythm: throughout, or before or after another."""
        ecg_mv, record = self._lead(rng, name, spell, cpr)
        course = Course(ecg_mv, np.full(len(ENDS), RECIPES[name].kind), name not in UNNAMED, (record,), rms(ecg_mv))
        if name in UNNAMED or rng.random() >= CHANGING:
            return course
        other = str(rng.choice(list(BEFORE_OR_AFTER), p=list(BEFORE_OR_AFTER.values())))
        other_mv, other_record = self._lead(rng, other, spell, cpr)
        is_other = np.arange(LENGTH) < rng.uniform(3, 19) * RATE_HZ
        if rng.random() < 0.35:
            is_other = ~is_other
        fade = ndimage.gaussian_filter1d(is_other * 1.0, log_uniform(rng, 2, 25))
        return course._replace(
            ecg_mv=ecg_mv + fade * (other_mv - ecg_mv),
            kinds=np.where(is_other[ENDS - NOTICED], RECIPES[other].kind, course.kinds),
            records=(record, other_record),
        )

    def _lead(self, rng: np.random.Generator, name: str, spell: Spell, cpr: Cpr) -> Drawn:
        """One rhythm, as electrodes and an amplifier would give it."""
        kind = RECIPES[name].kind
        ecg_mv, record = self._heart(rng, name, spell, cpr)
        ecg_mv = _through_an_amplifier(rng, ecg_mv, kind)
        return (ecg_mv if name in AS_RECORDED else self._disturbed(rng, ecg_mv, kind)), record

    def _heart(self, rng: np.random.Generator, name: str, spell: Spell, cpr: Cpr) -> Drawn:
        mimics = self._mimics
        makers = {"small af": mimics.small_af, "tremor": mimics.tremor, "paced": mimics.paced, "alarm": mimics.alarm}
        if name in makers:
            return makers[name](rng)
        if name == "pads":
            return mimics.pads(rng), ""
        if name == "sway":
            return self._hearts.draw(rng, RhythmClass.ASYSTOLE)[0] + mimics.sway(rng) * log_uniform(rng, 0.035, 0.6), ""
        if name == "vf":
            ecg_mv, record = self._hearts.vf(rng, fast_share=0.2 if cpr is Cpr.UNSENSED else 0.14)
            is_fine = rng.random() < 0.1
            return ecg_mv * (rng.uniform(0.11, 0.22) / typical_size_mv(ecg_mv) if is_fine else 1), record
        if name in SMOOTH and rng.random() < SMOOTH[name][0]:
            return mimics.smooth(rng, rng.uniform(*SMOOTH[name][1:]))
        if name == "dying":
            ecg_mv, record = self._hearts.dying(rng)
        elif name == "beside":
            ecg_mv, record = self._hearts.beside(rng, spell.marks, rng.random() < 0.4)
        else:
            return self._hearts.draw(rng, RECIPES[name].kind)
        return ecg_mv * log_uniform(rng, 0.35, 3.5) / np.ptp(ecg_mv), record

    def _disturbed(self, rng: np.random.Generator, ecg_mv: Samples, kind: RhythmClass) -> Samples:
        is_shockable = kind <= RhythmClass.RAPID_VT
        if kind < RhythmClass.ASYSTOLE and rng.random() < 0.25:
            snr_db = rng.uniform(-8 if kind is RhythmClass.ORGANISED else 8, 25)
            ecg_mv = ecg_mv + self._hearts.noise(rng) * rms(ecg_mv) * 10 ** (-snr_db / 20)
        if kind < RhythmClass.ASYSTOLE and rng.random() < (0.06 if is_shockable else 0.16):  # a burst of movement
            burst = np.exp(-(((np.arange(LENGTH) - rng.uniform(0, LENGTH)) / log_uniform(rng, 80, 900)) ** 4))
            noise = self._hearts.noise(rng) if rng.random() < 0.75 else self._mimics.sway(rng)
            ecg_mv = ecg_mv + burst * noise * rms(ecg_mv) * log_uniform(rng, 0.5, 2 if is_shockable else 6)
        if kind < RhythmClass.ASYSTOLE and rng.random() < 0.12:  # a wandering baseline
            ecg_mv = ecg_mv + Wander(rng, 1.5)(LENGTH) * rms(ecg_mv) * rng.uniform(0.3, 2)
        if is_shockable and rng.random() < 0.07:  # a pacemaker goes on firing, with spikes too broad to be found
            spikes = pacing_spikes(rng, np.arange(20, LENGTH, rng.uniform(170, 260)), LENGTH)
            ecg_mv = ecg_mv + spikes * typical_size_mv(ecg_mv) * rng.choice((-1, 1)) * rng.uniform(0.3, 2.5)
        elif (is_shockable or kind is RhythmClass.ASYSTOLE) and rng.random() < 0.08:
            ecg_mv = left_by_a_pacemaker(rng, ecg_mv)
        if rng.random() < 0.08:  # the slow swing that follows a shock or a tug at an electrode
            after_s = np.arange(LENGTH) / RATE_HZ - rng.uniform(0, 20)
            swing_mv = rng.normal(0, 1 if is_shockable else 6) * np.exp(-np.abs(after_s) / log_uniform(rng, 0.03, 2))
            ecg_mv = ecg_mv + condition(swing_mv * (after_s > 0))
        return ecg_mv


def _artifact_size_mv(rng: np.random.Generator, course: Course, recipe: Recipe, cpr: Cpr) -> float:
    """A random RMS for the artifact in this scene."""
    if recipe.kind is RhythmClass.ASYSTOLE:
        return log_uniform(rng, 0.06, 2.2)
    is_fast = recipe.kind is RhythmClass.VF and np.mean(np.diff(course.ecg_mv > 0)) * RATE_HZ > FAST_VF_CROSSINGS_HZ
    least_db = recipe.least_db - 5 * is_fast  # above the artifact's band, VF shows through much more of it
    least_db += 3 if cpr is Cpr.UNSENSED else 0
    snr_db = 60 if rng.random() < 0.04 else rng.uniform(least_db, 8)
    return float(min(3.0, course.rms_mv * 10 ** (-snr_db / 20)))


def _under_way(spell: Spell, is_plain: bool) -> Samples:
    """For each frame: 1 during plain compressions, 0 in a pause, and otherwise NaN."""
    idle_s = (ENDS - spell.reference.last_deepest[ENDS]) / RATE_HZ
    is_pressed = idle_s < 1
    has_gone_on = is_pressed & np.roll(is_pressed, 2)
    is_still = (idle_s > 1.8) & ~np.roll(is_pressed, -2)  # the first compression is counted late
    return np.where(has_gone_on & is_plain, 1.0, np.where(is_still, 0.0, math.nan))


def _through_an_amplifier(rng: np.random.Generator, ecg_mv: Samples, kind: RhythmClass) -> Samples:
    """The ECG as a random amplifier would give it.

    Defibrillators pass a narrower band than the recorders of the databases, and some clip.
    """
    size_mv = typical_size_mv(ecg_mv)
    if rng.random() < 0.5:
        ecg_mv = recolour(rng, ecg_mv, 1.5, 0.3)
    if rng.random() < 0.35:
        ecg_mv = signal.lfilter(*signal.butter(2, rng.uniform(13, 30), fs=RATE_HZ), ecg_mv)
    if rng.random() < 0.25:
        ecg_mv = signal.lfilter(*signal.butter(1, rng.uniform(0.5, 2), "highpass", fs=RATE_HZ), ecg_mv)
    if kind < RhythmClass.ASYSTOLE and rng.random() < 0.04:
        ecg_mv = ecg_mv.clip(*np.quantile(ecg_mv, (rng.uniform(0, 0.08), 1 - rng.uniform(0, 0.08))))
    return ecg_mv * size_mv / typical_size_mv(ecg_mv)


def _scene(course: Course, ecg_mv: Samples, sensor: Reference | None, uncleaned: Samples, cpr: Cpr) -> Scene:
    clean_mv = (Cleaner("auto")(ecg_mv, sensor) if sensor else ecg_mv)[:KEPT]
    signals_mv = np.array((clean_mv, ecg_mv[:KEPT] - clean_mv), np.float32)[:, 1::2].copy()
    labels = np.column_stack((course.kinds, np.full(len(ENDS), course.named), uncleaned)).astype(np.float32)
    return Scene(signals_mv, labels, tuple(record for record in course.records if record), cpr)
