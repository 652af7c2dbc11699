"""The figures beside the traces, in the words and numbers that the screen shows."""

import math
import statistics
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from app.monitor.state import Snapshot, Status
from app.resuscitation.breaths import IN_A_PAUSE
from app.resuscitation.guidelines import POOR_ETCO2_MMHG, Grade, Guideline, Target
from app.resuscitation.moment import Breathing, Moment, Phase
from app.wording.figures import NOT_MEASURED, clock_text
from app.wording.units import Unit, co2_unit, depth_unit
from dsp.compressions.events import Compression
from dsp.rhythm.terms import Assessment, Rhythm

BLANK = "– –"
PER_MINUTE = Unit("per minute")
AS_CLOCK_FROM_S = 100  # a pause this long is shown in minutes and seconds
RATE_NOTES = {Grade.LOW: "Faster", Grade.GOOD: "Good", Grade.HIGH: "Slower"}
BREATH_NOTES = {Grade.LOW: "too few", Grade.GOOD: "per minute", Grade.HIGH: "too fast"}
DEPTH_NOTES = {Grade.LOW: "Harder", Grade.GOOD: "Good", Grade.HIGH: "Softer"}


class Mood(Enum):
    """How much attention a figure calls for. Each has its colour."""

    IDLE = auto()
    PLAIN = auto()
    GOOD = auto()
    CAUTION = auto()
    ALARM = auto()


@dataclass(frozen=True)
class Reading:
    """One figure, and the few words beneath it. A gauge also needs its `value` and `grade`."""

    text: str = BLANK
    note: str = ""
    mood: Mood = Mood.IDLE
    value: float = math.nan
    grade: Grade | None = None
    target: Target | None = None  # of a gauge whose target changes


class Readout(NamedTuple):
    """All the figures beside the traces."""

    rate: Reading = Reading()
    depth: Reading = Reading()
    recoil: Reading = Reading()
    fraction: Reading = Reading()
    hands_off: Reading = Reading()
    heart_rate: Reading = Reading()
    etco2: Reading = Reading()
    breaths: Reading = Reading()
    in_set: Reading = Reading()
    cycle: Reading = Reading()


def read_out(snapshot: Snapshot, has_sensor: bool, per_set: int = 0) -> Readout:
    """Works out the figures from a snapshot.

    Everything is blank unless signals are arriving: old numbers must not look live.
    """
    if snapshot.status is not Status.RUNNING:
        return Readout()
    readout = _cpr_readings(snapshot, per_set)
    if snapshot.moment.is_unmeasurable:
        blank = Reading(note=NOT_MEASURED)
        readout = Readout(blank, blank, blank, blank, blank)
    elif snapshot.sensor_lost or not has_sensor:
        blank = Reading(note="sensor lost" if has_sensor else "no sensor")
        rate = readout.rate  # from the ECG alone, the rate is the one figure that can be trusted
        readout = Readout(blank if rate.mood is Mood.IDLE else rate, blank, blank, blank, blank)
    return readout._replace(
        heart_rate=_heart_rate(snapshot.assessment),
        etco2=_etco2(snapshot.moment),
        breaths=(
            _given_breaths(snapshot.moment, per_set)
            if snapshot.situation
            else _breaths(snapshot.moment, snapshot.guideline)
        ),
        in_set=_in_set(snapshot.moment, per_set),
        cycle=_cycle(snapshot.moment),
    )


def _in_set(moment: Moment, per_set: int) -> Reading:
    if not moment.is_compressing or moment.phase is Phase.UNMEASURED:
        return Reading()
    if not per_set or moment.has_airway:
        return Reading(str(moment.in_set), "with no pause", Mood.PLAIN)
    if moment.in_set >= per_set:
        return Reading(str(moment.in_set), "two breaths", Mood.CAUTION)
    return Reading(str(moment.in_set), f"of {per_set}", Mood.PLAIN)


def _cycle(moment: Moment) -> Reading:
    if math.isnan(moment.cycle_left_s):
        return Reading()
    if moment.cycle_left_s <= 0:
        return Reading("Due", "rhythm check", Mood.CAUTION)
    return Reading(clock_text(math.ceil(moment.cycle_left_s)), "to the check", Mood.PLAIN)


def _etco2(moment: Moment) -> Reading:
    if math.isnan(moment.etco2_mmhg):
        has_sensor = moment.has_airway or moment.cpr_wanted is None or moment.has_vitals  # a drill's sits on the airway
        return Reading(note="no breaths seen" if has_sensor else "needs an airway")
    is_low = round(moment.etco2_mmhg) < POOR_ETCO2_MMHG
    unit = co2_unit()
    note, mood = (f"{unit.symbol}: low", Mood.CAUTION) if is_low else (unit.symbol, Mood.PLAIN)
    return Reading(unit.number(moment.etco2_mmhg), note, mood)


def _breaths(moment: Moment, guideline: Guideline) -> Reading:
    """The rate of breaths, held to its limit only during CPR. With a pulse, a patient may breathe faster."""
    if math.isnan(moment.breaths_per_min):
        return Reading(note=NOT_MEASURED)
    in_cpr = moment.phase in (Phase.COMPRESSING, Phase.PAUSED, Phase.OVERDUE)
    if in_cpr and round(moment.breaths_per_min) > guideline.most_breaths_per_min:
        return Reading(f"{moment.breaths_per_min:.0f}", "a minute: too fast", Mood.CAUTION)
    note = _with_volume("per minute", moment.breathing) if moment.breathing else "per minute"
    return Reading(f"{moment.breaths_per_min:.0f}", note, Mood.PLAIN)


def _given_breaths(moment: Moment, per_set: int) -> Reading:
    """A drill's breaths: their number in each pause, and their rate once they need none."""
    if not (breathing := moment.breathing):
        return Reading(note="Enter counts one")
    if per_set and not moment.has_airway:
        return _breaths_in_pause(breathing)
    aim = breathing.aims.per_min
    if moment.has_airway and breathing.is_overdue:
        return Reading("None", f"for {breathing.idle_s:.0f} s", Mood.CAUTION, 0, Grade.LOW, aim)
    if math.isnan(per_min := moment.breaths_per_min):
        return Reading(note="per minute", target=aim)
    grade = aim.grade(per_min)
    mood = Mood.GOOD if grade is Grade.GOOD else Mood.CAUTION
    return Reading(f"{per_min:.0f}", _with_volume(BREATH_NOTES[grade], breathing), mood, per_min, grade, aim)


def _breaths_in_pause(breathing: Breathing) -> Reading:
    aim = Target(IN_A_PAUSE - 0.5, IN_A_PAUSE + 0.5)
    if (count := breathing.in_pause) is None:
        return Reading(note=f"{IN_A_PAUSE} in each pause", target=aim)
    note = _with_volume(f"of {IN_A_PAUSE}", breathing)
    if count < IN_A_PAUSE and not breathing.is_pause_over:
        return Reading(str(count), note, Mood.PLAIN, count, target=aim)
    return Reading(str(count), note, Mood.GOOD if count == IN_A_PAUSE else Mood.CAUTION, count, aim.grade(count), aim)


def _with_volume(note: str, breathing: Breathing) -> str:
    return f"{note}, {round(breathing.volume_ml, -1):.0f} ml" if math.isfinite(breathing.volume_ml) else note


def plain_heart_rate(assessment: Assessment, moment: Moment) -> Reading:
    """The heart rate as any monitor gives it: with no remark, and not through compressions."""
    rate_per_min = assessment.findings.heart_rate_per_min
    if math.isnan(rate_per_min) or moment.is_compressing:
        return Reading()
    return Reading(f"{rate_per_min:.0f}", "per minute", Mood.PLAIN)


def _heart_rate(assessment: Assessment) -> Reading:
    rate_per_min = assessment.findings.heart_rate_per_min
    if math.isnan(rate_per_min):
        return Reading(note=NOT_MEASURED)
    in_arrest = assessment.verdict.rhythm is Rhythm.EMD or assessment.under_cpr
    if assessment.findings.af_suspected and not in_arrest:
        return Reading(f"{rate_per_min:.0f}", "AF suspected", Mood.CAUTION)
    return Reading(f"{rate_per_min:.0f}", "may be pulseless" if in_arrest else "per minute", Mood.PLAIN)


def _cpr_readings(snapshot: Snapshot, per_set: int) -> Readout:
    last = snapshot.moment.compression
    guideline = snapshot.guideline
    if last is None and not snapshot.moment.cpr_wanted:
        return Readout()
    readout = Readout(fraction=_fraction(snapshot, per_set), hands_off=_hands_off(snapshot.moment, guideline))
    if last is None or not snapshot.moment.is_compressing:
        return readout
    rate = _rate_per_min(snapshot.compressions)
    if snapshot.moment.by_machine:
        depth = _machines(last.depth_mm, depth_unit())
        return readout._replace(rate=_machines(rate), depth=depth, recoil=Reading(note="machine"))
    return readout._replace(
        rate=_graded(rate, guideline.rate_per_min, RATE_NOTES) if math.isfinite(rate) else Reading(),
        depth=_graded(last.depth_mm, guideline.depth_mm, DEPTH_NOTES, depth_unit()),
        recoil=_recoil(last, guideline),
    )


def _rate_per_min(compressions: tuple[Compression, ...]) -> float:
    """The median rate of the last few compressions since a pause, which is steadier than a single interval."""
    rates = []
    for compression in reversed(compressions):
        if math.isnan(compression.rate_per_min):
            break
        rates.append(compression.rate_per_min)
    return statistics.median(rates) if rates else math.nan


def _graded(value: float, target: Target, notes: dict[Grade, str], unit: Unit = PER_MINUTE) -> Reading:
    if math.isnan(value):
        return Reading(note=NOT_MEASURED)
    grade = target.grade(value)
    mood = Mood.GOOD if grade is Grade.GOOD else Mood.CAUTION
    return Reading(unit.number(value, target), notes[grade], mood, value, grade)


def _machines(value: float, unit: Unit = PER_MINUTE) -> Reading:
    """The reading for a machine's figure, which is shown but not judged."""
    if not math.isfinite(value):
        return Reading(note=NOT_MEASURED)
    return Reading(unit.number(value), "Machine", Mood.PLAIN, value)


def _recoil(compression: Compression, guideline: Guideline) -> Reading:
    if math.isnan(compression.leaning_mm):
        return Reading(note=NOT_MEASURED)
    if not guideline.is_leaning(compression.leaning_mm):
        return Reading("Full", "", Mood.GOOD)
    leaning = depth_unit().text(compression.leaning_mm, Target(0, guideline.most_leaning_mm))
    return Reading("Leaning", f"{leaning}: release fully", Mood.CAUTION)


def _fraction(snapshot: Snapshot, per_set: int) -> Reading:
    if math.isnan(snapshot.fraction):
        return Reading()
    stops_for_breaths = snapshot.situation and per_set
    least = snapshot.guideline.least_fraction_with_breaths if stops_for_breaths else snapshot.guideline.least_fraction
    enough = round(snapshot.fraction, 2) >= least
    note = "" if enough else f"under {least:.0%}"
    return Reading(f"{snapshot.fraction:.0%}", note, Mood.GOOD if enough else Mood.CAUTION)


def _hands_off(moment: Moment, guideline: Guideline) -> Reading:
    if moment.phase is Phase.NOT_WANTED:
        return Reading(note="no CPR needed")
    text = f"{int(moment.hands_off_s)} s" if moment.hands_off_s < AS_CLOCK_FROM_S else clock_text(moment.hands_off_s)
    is_waiting = moment.phase in (Phase.OVERDUE, Phase.BEFORE_CPR) and not moment.is_assessing
    if is_waiting and moment.hands_off_s >= guideline.longest_pause_s:
        return Reading(text, f"over {guideline.longest_pause_s:g} s", Mood.ALARM)
    return Reading(text, "", Mood.PLAIN)
