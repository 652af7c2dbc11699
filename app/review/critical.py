"""The errors that fail a drill, whatever the rest was like."""

import math
from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from app.resuscitation.algorithm import CYCLE_S
from app.resuscitation.pauses import SHORTEST_BREATHS_S
from app.resuscitation.retrospect import Retrospect
from app.resuscitation.spans import Span
from app.review.drill_log import DrillLog
from app.review.marking import Topic
from app.wording.figures import duration_text
from app.wording.lessons import Lesson
from devices.events import Action, Answer, ShockOutcome
from devices.simulator.rhythms import RHYTHMS

HANDS_ON = Span(-1.0, 0.3)  # round a shock; a compression is timed at its deepest point, a little after it begins
UNSHOCKED_S = CYCLE_S + 30
NEVER_SHOCKED_S = 60.0
AT_THE_END_S = 0.5  # a spell that stops this near the drill's end lasted to it
WITHHELD_S = 30.0
SETS_WITHOUT_BREATHS = 3


class Critical(StrEnum):
    """The kinds of critical error. The values are their names in `summary.json`."""

    HANDS_ON = "shock-with-hands-on"
    NOT_SHOCKED = "shockable-rhythm-not-shocked"
    NOT_INDICATED = "shock-not-indicated"
    WITHHELD = "cpr-withheld"
    NO_BREATHS = "no-breaths"
    VF_MISSED = "vf-missed"  # in a quiz


RULES = {
    Critical.HANDS_ON: Lesson.BE_CLEAR.words(),
    Critical.NOT_SHOCKED: Lesson.SHOCK_AT_ONCE.words(),
    Critical.NOT_INDICATED: Lesson.NEEDLESS_SHOCK.words(),
    Critical.WITHHELD: Lesson.NEVER_WITHHOLD.words(limit_s=WITHHELD_S),
    Critical.NO_BREATHS: Lesson.GIVE_BREATHS.words(least_s=SHORTEST_BREATHS_S),
    Critical.VF_MISSED: Lesson.NEVER_MISS_VF.words(),
}

# The parts of the score whose advice would only say it again
REPEATED_BY = {
    Critical.NOT_SHOCKED: (Topic.SHOCKS, Topic.CYCLES),
    Critical.NOT_INDICATED: (Topic.SHOCKS,),
    Critical.WITHHELD: (Topic.PAUSES, Topic.FRACTION),
    Critical.NO_BREATHS: (Topic.RATIO,),
}


class CriticalError(NamedTuple):
    """The first time that a rule was broken."""

    time_s: float
    name: Critical
    what: str

    @property
    def text(self) -> str:
        return f"{self.what} {RULES[self.name]}"


def critical_errors(log: DrillLog, course: Retrospect, pushes_s: Sequence[float], per_set: int) -> list[CriticalError]:
    """The first critical error of each kind, in time order.

    `pushes_s` are the times of all of a person's compressions, lone ones too.
    """
    kinds = [
        _hands_on(log, pushes_s),
        _not_shocked(log),
        _not_indicated(log),
        _withheld(log, course),
        _no_breaths(log, course, pushes_s, per_set),
    ]
    return sorted(error for errors in kinds if (error := min(errors, default=None)))


def quiz_errors(answers: Sequence[Answer]) -> list[CriticalError]:
    """The first answer that called a shockable rhythm unshockable, if there was one.

    One shockable rhythm that is taken for another would still get its shock. Fine VF may pass for asystole.
    """
    shockable = [name for name, rhythm in RHYTHMS.items() if rhythm.shockable]
    return [
        CriticalError(time_s, Critical.VF_MISSED, Lesson.VF_MISSED.words(rhythm=RHYTHMS[truth].title))
        for time_s, truth, given in answers
        if truth in shockable and given not in shockable and (truth, given) != ("fine-vf", "asystole")
    ][:1]


def _hands_on(log: DrillLog, pushes_s: Sequence[float]) -> Iterator[CriticalError]:
    for shock in log.shocks:
        if any(HANDS_ON.holds(time_s - shock.time_s) for time_s in pushes_s):
            yield CriticalError(shock.time_s, Critical.HANDS_ON, Lesson.HANDS_ON.words())


def _not_indicated(log: DrillLog) -> Iterator[CriticalError]:
    for shock in log.shocks:
        if shock.text == ShockOutcome.NOT_INDICATED:
            what = Lesson.SHOCKED_ASYSTOLE if log.rhythm_at(shock.time_s) == "asystole" else Lesson.SHOCKED_PEA
            if not log.pulseless.holds_at(shock.time_s):
                what = Lesson.SHOCKED_A_PULSE
            yield CriticalError(shock.time_s, Critical.NOT_INDICATED, what.words())


def _not_shocked(log: DrillLog) -> Iterator[CriticalError]:
    for spell in log.shockable_spells:
        lasted_to_the_end = spell.stop_s >= log.whole.stop_s - AT_THE_END_S
        was_left = lasted_to_the_end and not any(spell.holds(one.time_s) for one in log.shocks)
        for wait in log.waits_in(spell):
            if wait.length_s >= (NEVER_SHOCKED_S if was_left else UNSHOCKED_S):
                what = Lesson.NOT_SHOCKED.words(waited=duration_text(wait.length_s))
                yield CriticalError(wait.start_s, Critical.NOT_SHOCKED, what)


def _withheld(log: DrillLog, course: Retrospect) -> Iterator[CriticalError]:
    for wait in {*(pause.span for pause in course.pauses), *course.delays}:
        for part in log.pulseless.inside(wait):
            if part.length_s >= WITHHELD_S:
                what = Lesson.WITHHELD.words(waited=duration_text(part.length_s))
                yield CriticalError(part.start_s, Critical.WITHHELD, what)


def _no_breaths(log: DrillLog, course: Retrospect, pushes_s: Sequence[float], per_set: int) -> Iterator[CriticalError]:
    """Finds where several sets' worth of compressions went by with no pause for breaths.

    A lost sensor is not taken for breaths. If it hid them once, that makes only two sets' worth.
    """
    gaps = course.without_sensor
    airway_s = min((deed.time_s for deed in log.done(Action.AIRWAY)), default=math.inf)
    count = 0
    last_s = -math.inf
    for time_s in (time_s for time_s in pushes_s if per_set and time_s < airway_s):
        wait = Span(last_s, time_s)
        count = 1 if wait.length_s - sum(map(wait.shared_s, gaps)) >= SHORTEST_BREATHS_S else count + 1
        last_s = time_s
        if count == SETS_WITHOUT_BREATHS * per_set:
            yield CriticalError(time_s, Critical.NO_BREATHS, Lesson.NO_BREATHS.words(count=count))
