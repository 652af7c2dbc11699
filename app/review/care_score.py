"""The parts of a drill's score that are for the care of a patient with a pulse, and for treating a cause."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from app.resuscitation.conditions import Conditions
from app.resuscitation.guidelines import Target
from app.resuscitation.indications import Fit, fit_of
from app.resuscitation.spans import ALWAYS, Periods, Span
from app.review.continuity import cut
from app.review.dose_score import dose_advice, dose_slips, given_doses, is_past_most_atropine, push_slips
from app.review.drill_log import DrillLog
from app.review.marking import ALLOWANCES, MARKS, RAMPS, Part, Slip, Topic, worst_of
from app.wording.care import TITLES
from app.wording.figures import duration_text
from app.wording.lessons import Lesson
from app.wording.situation import cause_title
from devices.care import TASKS, Drug, Enquiry, Milestone, Probe, Procedure
from devices.events import Action
from devices.simulator.drugs import MEDICINES
from devices.simulator.therapy import Pacer
from devices.simulator.vitals import Consciousness

PACING_PER_MIN = Target(60, 80)  # from memory, as is the check after capture, so both only bring advice
MOST_WRONG_TREATMENTS = 2  # before the right one; to give everything is no diagnosis
FOR_CAUSES = (
    *(Drug.BLOOD, Drug.CALCIUM, Drug.INSULIN, Drug.BICARBONATE, Drug.NALOXONE, Drug.ALTEPLASE),
    *(Procedure.DECOMPRESSION, Procedure.DRAINAGE, Procedure.WARMING),
)
AWAKE = (Consciousness.ALERT, Consciousness.VOICE)


class Treatment(NamedTuple):
    """One drug or procedure, and how well it suited the patient then."""

    time_s: float
    name: Drug | Procedure
    fit: Fit


def treatments_in(log: DrillLog, conditions: Conditions) -> list[Treatment]:
    """A treatment is judged by the better of how the patient was, and how they had been a moment before."""
    given: list[tuple[float, Drug | Procedure]] = [(time_s, dose.drug) for time_s, dose in log.doses if dose.amount]
    tasks = ((deed.time_s, TASKS.get(deed.detail)) for deed in log.done(Action.TASK))
    given += [(time_s, task) for time_s, task in tasks if isinstance(task, Procedure)]
    found = []
    for time_s, name in sorted(given):
        had_arrest = Procedure.CATH_LAB in conditions.required_care or any(log.wanted.inside(Span(0.0, time_s)))
        pictures = filter(None, map(log.picture_at, (time_s, time_s - ALLOWANCES["needless_after_s"])))
        if fits := [fit_of(name, picture, conditions, had_arrest) for picture in pictures]:
            found.append(Treatment(time_s, name, min(fits, key=lambda fit: fit.value)))
    return found


def unstable_spells(log: DrillLog) -> list[Span]:
    spells = Periods()
    for picture in log.pictures:
        spells.switch(picture.time_s, picture.is_unstable and not picture.needs_cpr)
    return list(spells.inside(log.whole))


def unstable_waits(log: DrillLog, conditions: Conditions) -> list[Span]:
    """Each time for which an unstable patient had no next step. Capture or an infusion is one while it lasts."""
    running = log.holding(Milestone.CAPTURE).joined(log.holding(Milestone.INFUSION).inside(ALWAYS))
    steps_s = [*(shock.time_s for shock in log.cardioversions), *(one.time_s for one in log.done(Action.STEP_BACK))]
    for time_s, name, fit in treatments_in(log, conditions):
        is_spent = name is Drug.ATROPINE and is_past_most_atropine(log, conditions, time_s)
        is_infusion = isinstance(name, Drug) and MEDICINES[name].is_infusion
        if (fit is Fit.NEXT_STEP and not (is_spent or is_infusion)) or _follows_failed_shock(log, time_s, name):
            steps_s.append(time_s)
    return [wait for spell in unstable_spells(log) for part in running.outside(spell) for wait in cut(part, steps_s)]


def care_parts(log: DrillLog, conditions: Conditions) -> list[Part]:
    """Only those parts for which something was done, or fell due."""
    parts = []
    treatments = treatments_in(log, conditions)
    is_treated = any(one.fit is not Fit.RIGHT for one in treatments) or log.done(Action.PACE) or log.cardioversions
    if conditions.has_vitals and (is_treated or unstable_spells(log) or conditions.required_care):
        slips = [*_delays(log, conditions), *_unsuited(log, treatments), *push_slips(log, conditions)]
        parts.append(worst_of(Topic.TREATMENT, slips))
    if any(given_doses(log, conditions)):
        parts.append(worst_of(Topic.DOSES, dose_slips(log, conditions)))
    if log.cardioversions:
        parts.append(worst_of(Topic.CARDIOVERSION, _cardioversions(log, conditions)))
    if conditions.treats_cause:
        parts.append(worst_of(Topic.CAUSE, _cause(log, conditions)))
    return parts


def has_treated_cause(log: DrillLog, conditions: Conditions) -> bool:
    treated_s = min(log.times_of(Milestone.CAUSE_TREATED), default=math.inf)
    tried = {one.name for one in treatments_in(log, conditions) if one.time_s <= treated_s and one.fit is Fit.NEEDLESS}
    return math.isfinite(treated_s) and len(tried.intersection(FOR_CAUSES)) <= MOST_WRONG_TREATMENTS


def care_advice(log: DrillLog, conditions: Conditions) -> str:
    """Advice that costs no marks; empty if there is none."""
    pacers = [pacer for deed in log.done(Action.PACE) if (pacer := Pacer.from_text(deed.detail))]
    if pacers and conditions.group == "adult" and not PACING_PER_MIN.low <= pacers[-1][0] <= PACING_PER_MIN.high:
        return Lesson.PACING_RATE.words(aim=PACING_PER_MIN, per_min=pacers[-1].rate_per_min)
    checks_s = [
        time_s for step in (Action.PULSE_CHECK, Probe.CUFF, Enquiry.EXAMINATION) for time_s in log.times_of(step)
    ]
    captured_s = min(log.times_of(Milestone.CAPTURE), default=math.inf)
    if math.isfinite(captured_s) and max(checks_s, default=0.0) < captured_s and not log.times_of(Probe.ARTERIAL_LINE):
        return Lesson.FEEL_AFTER_CAPTURE.words()
    return dose_advice(log, conditions)


def _follows_failed_shock(log: DrillLog, time_s: float, name: Drug | Procedure) -> bool:
    return name is Drug.AMIODARONE and any(shock.time_s < time_s for shock in log.cardioversions)


def _delays(log: DrillLog, conditions: Conditions) -> Iterator[Slip]:
    """Marks the wait for the first step of each spell. Later steps may wait for the one before to work."""
    spells = unstable_spells(log)
    for wait in unstable_waits(log, conditions):
        waited = duration_text(wait.length_s)
        if wait in spells and wait.stop_s >= log.whole.stop_s:
            yield Slip(MARKS["never_treated"], wait.start_s, Lesson.NEVER_TREATED.words(waited=waited))
        elif any(wait.start_s == spell.start_s for spell in spells):
            yield Slip(
                RAMPS["first_step_s"].mark(wait.length_s), wait.start_s, Lesson.SLOW_TO_TREAT.words(waited=waited)
            )


def _unsuited(log: DrillLog, treatments: list[Treatment]) -> Iterator[Slip]:
    needless = [one for one in treatments if one.fit is Fit.NEEDLESS]
    for count, one in enumerate(needless, 1):
        advice = Lesson.NEEDLESS_TREATMENT.words(treatment=_listed(needless[:count]))
        yield Slip(MARKS["needless_treatment"] ** count, one.time_s, advice)
    for one in (one for one in treatments if one.fit is Fit.HARMFUL):
        yield Slip(MARKS["harmful_treatment"], one.time_s, Lesson.HARMFUL_TREATMENT.words(treatment=_listed([one])))
    for time_s in log.times_of(Milestone.PACING):
        if (picture := log.picture_at(time_s)) and not (
            picture.has_pulse and (picture.is_slow or picture.rhythm == "torsades")
        ):
            yield Slip(MARKS["needless_treatment"], time_s, Lesson.NEEDLESS_PACING.words())
    for time_s in log.times_of(Action.AIRWAY):
        if (picture := log.picture_at(time_s)) and picture.vitals.consciousness in AWAKE and not picture.needs_cpr:
            yield Slip(MARKS["harmful_treatment"], time_s, Lesson.NEEDLESS_AIRWAY.words())


def _listed(treatments: list[Treatment]) -> str:
    return ", ".join(dict.fromkeys(TITLES[one.name].lower() for one in treatments))


def _cardioversions(log: DrillLog, conditions: Conditions) -> Iterator[Slip]:
    algorithm = conditions.algorithm
    for place, shock in enumerate(log.cardioversions):
        time_s = shock.time_s
        rhythm = log.rhythm_at(time_s - 1e-3) or ""
        spell_s = max((span.start_s for span, _ in log.rhythms if span.start_s < time_s), default=0.0)
        earlier = [one for one in log.cardioversions[:place] if spell_s <= one.time_s]
        earlier_j = [log.energy_j(one.time_s) for one in earlier if log.still_counts(one.time_s, time_s)]
        energy_j = log.energy_j(time_s)
        aim = algorithm.sync_energy_j(rhythm, len(earlier_j), conditions.weight_kg)
        if rhythm == "torsades":
            aim = algorithm.energy_j(len(earlier_j), conditions.weight_kg)
        if energy_j < aim.low or energy_j > aim.high:
            mark = RAMPS["energy_doublings"].mark(math.log2(max(aim.low / energy_j, energy_j / aim.high)))
            right = f"{aim.low:.0f}" if aim.low == aim.high else f"{aim.low:.0f}–{aim.high:.0f}"
            yield Slip(mark, time_s, Lesson.WRONG_SYNC_ENERGY.words(aim=right, given_j=energy_j))
        elif (
            algorithm.raises_sync_energy
            and earlier_j
            and not conditions.weight_kg
            and energy_j <= earlier_j[-1] < aim.high
        ):
            yield Slip(MARKS["energy_not_raised"], time_s, Lesson.RAISE_THE_ENERGY.words())
        yield from _before_a_shock(log, time_s)


def _before_a_shock(log: DrillLog, time_s: float) -> Iterator[Slip]:
    if not (picture := log.picture_at(time_s)):
        return
    is_sedated = any(0 <= time_s - at_s <= ALLOWANCES["sedation_lasts_s"] for at_s in log.times_of(Milestone.SEDATION))
    if picture.vitals.consciousness in AWAKE and not is_sedated and picture.rhythm != "torsades":
        yield Slip(MARKS["not_sedated"], time_s, Lesson.SEDATE_FIRST.words())
    was_unstable = any(spell.start_s <= time_s for spell in unstable_spells(log))
    if picture.rhythm == "svt" and not was_unstable and min(log.times_of(Drug.ADENOSINE), default=math.inf) > time_s:
        yield Slip(MARKS["drugs_not_tried"], time_s, Lesson.DRUGS_FIRST.words())


def _cause(log: DrillLog, conditions: Conditions) -> Iterator[Slip]:
    treated_s = min(log.times_of(Milestone.CAUSE_TREATED), default=math.inf)
    sought_s = min((time_s for enquiry in Enquiry for time_s in log.times_of(enquiry)), default=math.inf)
    if math.isinf(treated_s):
        advice = Lesson.CAUSE_NOT_TREATED.words(cause=cause_title(conditions.cause or ""))
        yield Slip(MARKS["cause_not_treated"], math.nan, advice)
    elif sought_s > treated_s and conditions.cause != "hypoxia":  # which every team treats, and rightly
        yield Slip(MARKS["cause_not_sought"], treated_s, Lesson.CAUSE_NOT_SOUGHT.words())
