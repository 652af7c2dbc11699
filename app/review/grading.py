"""Whether a drill was passed, its score, and what became of its patient."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from app.resuscitation.conditions import Conditions
from app.review.algorithm_score import algorithm_parts
from app.review.assessor import NO_ENTRIES, Basis, Entries
from app.review.assessor import Outcome as Outcome
from app.review.breath_score import breath_part, given_breaths
from app.review.care_score import care_parts
from app.review.continuity import excuses_in
from app.review.critical import WITHHELD_S, CriticalError, critical_errors, quiz_errors
from app.review.drill_log import DrillLog
from app.review.marking import PASS_MARK as PASS_MARK
from app.review.performance import CprPerformance
from app.review.scoring import Score, score_excused, score_quiz
from app.review.steps import missed_care, missed_steps
from app.wording.figures import duration_text
from app.wording.lessons import Lesson
from devices.events import Action, Answer, ShockOutcome
from devices.simulator.rhythms import RHYTHMS

MOST_UNWATCHED_S = 10.0
AT_THE_END_S = 0.5  # an arrest that stops this near the drill's end lasted to it
LEAST_MEASURED = 0.5  # of the compressions; with the depth of fewer, it is not known

TITLES = {
    Outcome.PASSED: "Passed",
    Outcome.BELOW_THE_MARK: f"Not passed: the pass mark is {PASS_MARK}",
    Outcome.INCOMPLETE: "Incomplete, so no pass",
    Outcome.FAILED: "Failed",
    Outcome.STEP_MISSED: "Not passed: a required step was missed",
    Outcome.PRACTICE: "Practice only: depth was not measured",
    Outcome.REFUSED: "Not passed",
}
FATES_WITH_A_PULSE = {  # by whether there was an arrest, and whether the patient ended unstable
    (False, False): "The patient was stable at the end.",
    (False, True): "The patient was still unstable at the end.",
    (True, False): "Circulation returned, and the patient was stable at the end.",
    (True, True): "Circulation returned, but the patient was unstable at the end.",
}
BRIEF_TITLES = {outcome: outcome.capitalize() for outcome in Outcome}


class Grading(NamedTuple):
    """A drill's result, with all that its assessor has entered."""

    outcome: Outcome
    score: Score
    errors: Sequence[CriticalError]
    patient: str = ""  # what became of them
    unseen: str = ""  # why it is incomplete, if that is nobody's fault
    incomplete_because: str = ""  # whoever's fault it is
    basis: Basis = Basis(False, False, math.nan)
    entries: Entries = NO_ENTRIES

    @property
    def shown_points(self) -> float:
        return self.basis.shown_points(self.entries)

    @property
    def title(self) -> str:
        return f"{TITLES[self.outcome]}, by the assessor's decision" if self.entries.overrule else TITLES[self.outcome]


def grade_drill(
    performance: CprPerformance,
    log: DrillLog,
    pushes_s: Sequence[float],
    per_set: int,
    facts: Mapping[str, Any],
    ended_early: bool,
) -> Grading:
    """Scores a drill, and decides its outcome.

    `pushes_s` are the times of all of a person's compressions, lone ones too.
    """
    course = performance.course
    conditions = Conditions.from_facts(facts, course.guideline.group)
    errors = critical_errors(log, course, pushes_s, per_set, conditions)
    parts = list(score_excused(performance, excuses_in(log, conditions, per_set)).parts)
    breaths = breath_part(given_breaths(log, course, per_set), course, conditions)
    if parts:
        parts += [*filter(None, [breaths]), *algorithm_parts(log, course, pushes_s, facts, bool(per_set))]
    has_arrest = sum(arrest.length_s for arrest in log.arrests) >= WITHHELD_S
    if parts or not has_arrest:  # the care cannot stand for CPR that was wanted, and not seen
        care = care_parts(log, conditions)
        if care and not parts:
            care += [*filter(None, [breaths]), *algorithm_parts(log, course, pushes_s, facts, False)]
        parts += care
    score = Score(parts, is_failed=bool(errors))
    lost_s = sum(span.length_s for span in course.without_sensor)
    unseen = Lesson.SENSOR_LOST.words(lasted=duration_text(lost_s)) if lost_s > MOST_UNWATCHED_S else ""
    early = Lesson.ENDED_EARLY.words(lasted=duration_text(log.whole.length_s)) if ended_early else ""
    early = Lesson.STEPPED_BACK.words() if log.done(Action.STEP_BACK) else early
    missed = [*missed_steps(log, conditions, pushes_s), *missed_care(log, conditions, pushes_s)]
    measured = np.isfinite(performance.by_person.depths_mm)
    basis = Basis(
        has_critical_error=bool(errors),
        is_whole=not (unseen or early),
        points=score.points,
        missed_steps=[] if ended_early else missed,
        lacks_depth=bool(len(measured) and measured.mean() < LEAST_MEASURED),
    )
    too_little = Lesson.NOTHING_TO_JUDGE if log.pictures and not has_arrest else Lesson.TOO_FEW_COMPRESSIONS
    grading = _graded(score, errors, basis, facts, unseen or early or too_little.words())
    return grading._replace(patient=_fate(log), unseen=unseen)


def grade_quiz(answers: Sequence[Answer], facts: Mapping[str, Any], ended_early: bool) -> Grading:
    errors = quiz_errors(answers)
    questions = int(facts.get("questions", 0))
    score = score_quiz(answers, questions)._replace(is_failed=bool(errors))
    why = Lesson.QUIZ_ENDED_EARLY if ended_early else Lesson.NO_ANSWERS
    basis = Basis(bool(errors), not ended_early, score.points)
    return _graded(score, errors, basis, facts, why.words(count=len(answers), questions=questions))


def _graded(
    score: Score, errors: Sequence[CriticalError], basis: Basis, facts: Mapping[str, Any], if_incomplete: str
) -> Grading:
    entries = Entries.from_facts(facts)
    return Grading(
        basis.outcome(entries),
        score._replace(most=basis.most_points(entries)),
        errors,
        incomplete_because=if_incomplete if basis.before_overruling(entries) is Outcome.INCOMPLETE else "",
        basis=basis,
        entries=entries,
    )


def _fate(log: DrillLog) -> str:
    end_s = log.whole.stop_s
    arrests = list(log.pulseless.inside(log.whole))
    rhythm = log.rhythm_at(end_s)
    if log.pictures and (last := log.pictures[-1]).has_pulse:
        return FATES_WITH_A_PULSE[bool(arrests), last.is_unstable]
    if not arrests or rhythm is None:
        return ""
    if arrests[-1].stop_s < end_s - AT_THE_END_S:
        return "The patient's circulation returned."
    if RHYTHMS[rhythm].shockable:
        return "The patient still needed a shock at the end."
    if rhythm == "asystole" and log.shockable_spells and all(one.text != ShockOutcome.CONVERTED for one in log.shocks):
        return "The patient's VF faded into asystole."
    return "The patient still had no pulse at the end."
