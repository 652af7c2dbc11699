"""The errors that fail a drill, whatever the rest was like."""

import math
from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from app.resuscitation.algorithm import CYCLE_S, algorithm_named
from app.resuscitation.conditions import Conditions
from app.resuscitation.doses import ARREST_DOSE_FROM
from app.resuscitation.pauses import SHORTEST_BREATHS_S
from app.resuscitation.retrospect import Retrospect
from app.resuscitation.spans import Periods, Span
from app.resuscitation.ventilation import LONGEST_WITHOUT_S, breaths_in
from app.review.algorithm_score import true_shock_waits
from app.review.breath_score import given_breaths, without_any
from app.review.care_score import unstable_waits
from app.review.continuity import cut, excuses_in
from app.review.dose_score import given_doses, pushes_of_adrenaline
from app.review.drill_log import DrillLog
from app.review.drug_score import is_in_arrest
from app.review.marking import Topic
from app.wording.figures import duration_text, minutes_text
from app.wording.lessons import Lesson
from devices.care import Drug
from devices.events import FIRST_STEPS, Action, Answer, Mode, ShockOutcome
from devices.simulator.arrest import FIBRILLATING
from devices.simulator.rhythms import NARROW, RHYTHMS
from devices.simulator.vitals import SLOW_BELOW_PER_MIN

HANDS_ON = Span(-1.0, 0.3)  # round a shock; a compression is timed at its deepest point, a little after it begins
UNSHOCKED_S = CYCLE_S + 30
NEVER_SHOCKED_S = 60.0
AT_THE_END_S = 0.5  # a spell that stops this near the drill's end lasted to it
WITHHELD_S = 30.0
SETS_WITHOUT_BREATHS = 3
TOO_MANY_DOSES = {Action.ADRENALINE: 3, Action.AMIODARONE: 5}
DOSES_WITHIN_S = 180.0
UNSTABLE_S = 180.0
NEVER_SHOCKABLE = {Drug.AMIODARONE: Lesson.AMIODARONE_NEVER_SHOCKABLE, Drug.LIDOCAINE: Lesson.LIDOCAINE_NEVER_SHOCKABLE}


class Critical(StrEnum):
    """The kinds of critical error. The values are their names in `summary.json`."""

    HANDS_ON = "shock-with-hands-on"
    NOT_SHOCKED = "shockable-rhythm-not-shocked"
    NOT_INDICATED = "shock-not-indicated"
    WITHHELD = "cpr-withheld"
    NO_BREATHS = "no-breaths"
    VF_MISSED = "vf-missed"  # in a quiz
    VF_OVERCALLED = "vf-overcalled"
    DANGEROUS_ENERGY = "dangerous-energy"
    DANGEROUS_DRUG = "dangerous-drug"
    UNSTABLE = "unstable-not-treated"


RULES = {
    Critical.HANDS_ON: Lesson.BE_CLEAR.words(),
    Critical.NOT_SHOCKED: Lesson.SHOCK_AT_ONCE.words(),
    Critical.NOT_INDICATED: Lesson.NEEDLESS_SHOCK.words(),
    Critical.WITHHELD: Lesson.NEVER_WITHHOLD.words(limit_s=WITHHELD_S),
    Critical.NO_BREATHS: Lesson.GIVE_BREATHS.words(least_s=SHORTEST_BREATHS_S),
    Critical.VF_MISSED: Lesson.NEVER_MISS_VF.words(),
    Critical.VF_OVERCALLED: Lesson.NEVER_OVERCALL_VF.words(),
    Critical.DANGEROUS_ENERGY: Lesson.DOSE_BY_WEIGHT.words(),
    Critical.DANGEROUS_DRUG: Lesson.KEEP_TO_THE_DRUGS.words(),
    Critical.UNSTABLE: Lesson.TREAT_THE_UNSTABLE.words(limit=minutes_text(UNSTABLE_S)),
}

# The parts of the score whose advice would only say it again
REPEATED_BY = {
    Critical.NOT_SHOCKED: (Topic.SHOCKS, Topic.CYCLES),
    Critical.NOT_INDICATED: (Topic.SHOCKS,),
    Critical.WITHHELD: (Topic.PAUSES, Topic.FRACTION),
    Critical.NO_BREATHS: (Topic.RATIO, Topic.BREATHS),
    Critical.DANGEROUS_ENERGY: (Topic.SHOCKS,),
    Critical.DANGEROUS_DRUG: (Topic.DRUGS, Topic.DOSES),
    Critical.UNSTABLE: (Topic.TREATMENT,),
}


class CriticalError(NamedTuple):
    """The first time that a rule was broken."""

    time_s: float
    name: Critical
    what: str
    rule: str = ""  # if it is not the usual one for its kind

    @property
    def text(self) -> str:
        return f"{self.what} {self.rule or RULES[self.name]}"


def critical_errors(
    log: DrillLog, course: Retrospect, pushes_s: Sequence[float], per_set: int, conditions: Conditions | None = None
) -> list[CriticalError]:
    """The first critical error of each kind, in time order.

    `pushes_s` are the times of all of a person's compressions, lone ones too.
    """
    conditions = conditions or Conditions(algorithm_named("aha"))
    kinds = [
        _hands_on(log, pushes_s),
        _not_shocked(log, conditions),
        _not_indicated(log),
        _withheld(log, course, conditions),
        [*_no_breaths(log, course, pushes_s, per_set), *_not_ventilated(log, course)],
        _dangerous_energy(log, conditions),
        [*_dangerous_drugs(log), *_dangerous_doses(log, conditions)] if conditions.judges_drugs else [],
        [*_left_unstable(log, conditions), *_left_slow(log, course, conditions)],
    ]
    return sorted(error for errors in kinds if (error := min(errors, default=None)))


def quiz_errors(answers: Sequence[Answer]) -> list[CriticalError]:
    """The first answer that called a shockable rhythm unshockable, and the first that called narrow beats VF.

    One shockable rhythm that is taken for another would still get its shock. Fine VF may pass for asystole.
    """
    shockable = [name for name, rhythm in RHYTHMS.items() if rhythm.shockable]
    missed = [
        CriticalError(time_s, Critical.VF_MISSED, Lesson.VF_MISSED.words(rhythm=RHYTHMS[truth].title))
        for time_s, truth, given in answers
        if truth in shockable and given not in shockable and (truth, given) != ("fine-vf", "asystole")
    ]
    overcalled = [
        CriticalError(time_s, Critical.VF_OVERCALLED, Lesson.VF_OVERCALLED.words(rhythm=RHYTHMS[truth].title))
        for time_s, truth, given in answers
        if truth in NARROW and given in FIBRILLATING
    ]
    return sorted([*missed[:1], *overcalled[:1]])


def _hands_on(log: DrillLog, pushes_s: Sequence[float]) -> Iterator[CriticalError]:
    for shock in log.all_shocks:
        if any(HANDS_ON.holds(time_s - shock.time_s) for time_s in pushes_s):
            yield CriticalError(shock.time_s, Critical.HANDS_ON, Lesson.HANDS_ON.words())


def _not_indicated(log: DrillLog) -> Iterator[CriticalError]:
    for shock in log.shocks:
        if shock.text == ShockOutcome.NOT_INDICATED:
            what = Lesson.SHOCKED_ASYSTOLE if log.rhythm_at(shock.time_s) == "asystole" else Lesson.SHOCKED_PEA
            picture = log.picture_at(shock.time_s)
            if picture.has_pulse if picture else not log.pulseless.holds_at(shock.time_s):
                what = Lesson.SHOCKED_A_PULSE
            if picture and picture.has_pulse and picture.is_fast:
                what = Lesson.NOT_SYNCHRONISED
            rules = {Lesson.NOT_SYNCHRONISED: Lesson.SYNC_FIRST, Lesson.SHOCKED_A_PULSE: Lesson.SHOCK_NO_OTHER_PULSE}
            rule = rules[what].words() if picture and what in rules else ""
            yield CriticalError(shock.time_s, Critical.NOT_INDICATED, what.words(), rule)


def _left_unstable(log: DrillLog, conditions: Conditions) -> Iterator[CriticalError]:
    for wait in unstable_waits(log, conditions):
        if round(wait.length_s) >= UNSTABLE_S:
            what = Lesson.LEFT_UNSTABLE.words(waited=duration_text(wait.length_s))
            yield CriticalError(wait.start_s, Critical.UNSTABLE, what)


def _left_slow(log: DrillLog, course: Retrospect, conditions: Conditions) -> Iterator[CriticalError]:
    """For a child whose pulse stays too slow, the algorithm's next step is CPR."""
    slow = Periods()
    for picture in log.pictures if conditions.group != "adult" else ():
        slow.switch(picture.time_s, picture.has_pulse and picture.is_slow and picture.needs_cpr)
    for wait in (*(pause.span for pause in course.pauses), *course.delays):
        for part in (part for part in slow.inside(wait) if round(part.length_s) >= UNSTABLE_S):
            what = Lesson.WITHHELD.words(waited=duration_text(part.length_s))
            rule = Lesson.CPR_FOR_A_SLOW_PULSE.words(per_min=SLOW_BELOW_PER_MIN)
            yield CriticalError(part.start_s, Critical.UNSTABLE, what, rule)


def _dangerous_doses(log: DrillLog, conditions: Conditions) -> Iterator[CriticalError]:
    for given in (one for one in given_doses(log, conditions) if one.is_dangerous):
        what = Lesson.FIVE_DOSES.words(**given.blanks)
        yield CriticalError(given.time_s, Critical.DANGEROUS_DRUG, what, Lesson.CHECK_THE_DOSE.words())
    pushes = pushes_of_adrenaline(log, conditions)
    for now_s, _ in pushes:
        recent = [one for one in pushes if 0 <= now_s - one[0] <= DOSES_WITHIN_S and log.still_counts(one[0], now_s)]
        if len(recent) > 1 and sum(share for _, share in recent) >= ARREST_DOSE_FROM:
            yield CriticalError(now_s, Critical.DANGEROUS_DRUG, Lesson.PUSHES_ADD_UP.words(count=len(recent)))


def _not_shocked(log: DrillLog, conditions: Conditions) -> Iterator[CriticalError]:
    left = [spell for spell in log.shockable_spells if not log.shocks_in(spell)]
    for wait in (one.span for one in true_shock_waits(log, conditions)):
        was_left = wait.stop_s >= log.whole.stop_s - AT_THE_END_S and any(map(wait.shared_s, left))
        if wait.length_s >= (NEVER_SHOCKED_S if was_left else UNSHOCKED_S):
            what = Lesson.NOT_SHOCKED.words(waited=duration_text(wait.length_s))
            yield CriticalError(wait.start_s, Critical.NOT_SHOCKED, what)


def _withheld(log: DrillLog, course: Retrospect, conditions: Conditions) -> Iterator[CriticalError]:
    """Finds the long waits. The time counts anew from a stack of shocks, and from the first steps and breaths."""
    excuses = excuses_in(log, conditions, 0)
    steps_s = [deed.time_s for deed in log.deeds if deed.action in FIRST_STEPS]
    breaths_s = [one.time_s for one in course.breaths[: conditions.first_breaths]]
    first = Span(0.0, log.arrests[0].start_s + excuses.first_s if log.arrests else 0.0)
    anew_s = [*filter(first.holds, (*steps_s, *breaths_s)), *(time_s for stack in excuses.stacks for time_s in stack)]
    for wait in {*(pause.span for pause in course.pauses), *course.delays}:
        for part in (part for piece in cut(wait, anew_s) for part in log.pulseless.inside(piece)):
            if part.length_s >= WITHHELD_S and part not in excuses.stacks:
                what = Lesson.WITHHELD.words(waited=duration_text(part.length_s))
                yield CriticalError(part.start_s, Critical.WITHHELD, what)


def _dangerous_energy(log: DrillLog, conditions: Conditions) -> Iterator[CriticalError]:
    if log.mode is Mode.AED or not (weight_kg := conditions.weight_kg):
        return
    for shock in log.all_shocks:
        if (energy_j := log.energy_j(shock.time_s)) > conditions.algorithm.dangerous_j_per_kg * weight_kg:
            what = Lesson.DANGEROUS_ENERGY.words(given_j=energy_j, weight_kg=weight_kg, per_kg=energy_j / weight_kg)
            yield CriticalError(shock.time_s, Critical.DANGEROUS_ENERGY, what)


def _dangerous_drugs(log: DrillLog) -> Iterator[CriticalError]:
    for drug, count in TOO_MANY_DOSES.items():
        doses_s = [deed.time_s for deed in log.done(drug)]
        for first_s, last_s in zip(doses_s, doses_s[count - 1 :], strict=False):
            if last_s - first_s <= DOSES_WITHIN_S and log.still_counts(first_s, last_s):
                what = Lesson.OVERDOSE.words(count=count, drug=drug, lasted=duration_text(last_s - first_s))
                yield CriticalError(last_s, Critical.DANGEROUS_DRUG, what)
    for time_s in (deed.time_s for deed in log.done(Action.ADRENALINE)):
        if not (is_in_arrest(log, time_s) or log.pulseless.holds_at(time_s)):
            yield CriticalError(time_s, Critical.DANGEROUS_DRUG, Lesson.ADRENALINE_INTO_A_PULSE.words())
    for time_s, given in ((at_s, dose.drug) for at_s, dose in log.doses if dose.drug in NEVER_SHOCKABLE):
        if log.pictures and not log.wanted.holds_at(time_s):  # then it is judged with the care of that patient
            continue
        onset_s = max((arrest.start_s for arrest in log.arrests if arrest.start_s <= time_s), default=None)
        if onset_s is not None and not log.was_shockable(Span(onset_s, time_s + AT_THE_END_S)):
            yield CriticalError(time_s, Critical.DANGEROUS_DRUG, NEVER_SHOCKABLE[given].words())


def _not_ventilated(log: DrillLog, course: Retrospect) -> Iterator[CriticalError]:
    for lull in without_any(given_breaths(log, course, 0), course):
        if lull.length_s >= LONGEST_WITHOUT_S:
            what = Lesson.NOT_VENTILATED.words(lasted=duration_text(lull.length_s))
            yield CriticalError(lull.start_s, Critical.NO_BREATHS, what, Lesson.VENTILATE.words())


def _no_breaths(log: DrillLog, course: Retrospect, pushes_s: Sequence[float], per_set: int) -> Iterator[CriticalError]:
    """Finds where several sets' worth of compressions went by with no breath.

    Where breaths are not known, a pause stands for them.
    A lost sensor is not taken for breaths. If it hid them once, that makes only two sets' worth.
    """
    gaps = course.without_sensor
    airway_s = log.first_s(Action.AIRWAY)
    count = 0
    last_s = -math.inf
    for time_s in (time_s for time_s in pushes_s if per_set and time_s < airway_s):
        wait = Span(last_s, time_s)
        is_pause = wait.length_s - sum(map(wait.shared_s, gaps)) >= SHORTEST_BREATHS_S
        is_watched = course.breath_log.watched.holds_at(time_s)
        count = 1 if breaths_in(course.breaths, wait) or (is_pause and not is_watched) else count + 1
        last_s = time_s
        if count == SETS_WITHOUT_BREATHS * per_set:
            yield CriticalError(time_s, Critical.NO_BREATHS, Lesson.NO_BREATHS.words(count=count))
