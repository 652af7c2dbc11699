"""The coach, which decides what to say to the rescuer, and when.

Nothing waits in a queue. Whenever the coach is free it says the most important thing that is true at that moment, so
a prompt cannot go stale.
"""

import math
from collections import deque
from collections.abc import Iterable, Iterator

from app.coaching.prompts import Prompt
from app.resuscitation.algorithm import CYCLE_S
from app.resuscitation.course import BREAK_S
from app.resuscitation.guidelines import RATIOS, Grade, Guideline
from app.resuscitation.moment import Moment, Phase, PulseCheck, TeamCue, as_shown
from devices.audio.voice import duration_s
from dsp.compressions.events import PAUSE_S, Compression
from dsp.rhythm.terms import Advice, Assessment, Rhythm

JUDGED = 5  # how many of the latest compressions are judged together
MOST_OF_THEM = 4  # how many of those must share a fault before it is corrected
QUIET_BEFORE_BREATHS = 5  # compressions
BREATH_S = 0.3  # between any two prompts
CORRECTIONS_APART_S = 4.0
FIRST_REPEAT_S = 8.0
SLOWEST_REPEAT_S = 32.0
STEADY_ADVICE_S = 1.0
CORRECTIONS = (Prompt.HARDER, Prompt.FASTER, Prompt.SLOWER, Prompt.RELEASE, Prompt.SOFTER)
VOLUME_PROMPTS = {Grade.LOW: Prompt.LARGER_BREATHS, Grade.HIGH: Prompt.SMALLER_BREATHS}
ABOUT_BREATHS = (Prompt.FEWER_BREATHS, *VOLUME_PROMPTS.values())  # whose figures take long to follow a change
# Advice that need not be said after the other, so that a reading which wavers between them is not read out each time
IMPLIED = (
    (Prompt.NO_SHOCK, Prompt.CHECK_PULSE),
    (Prompt.SHOCK_IF_PULSELESS, Prompt.SHOCK),
)
ADVICE = {
    Prompt.SHOCK: Advice.SHOCK,
    Prompt.SHOCK_IF_PULSELESS: Advice.SHOCK,
    Prompt.NO_SHOCK: Advice.NO_SHOCK,
    Prompt.CHECK_PULSE: Advice.NO_SHOCK,
    Prompt.CONFIRM: Advice.UNDECIDED,
}
CUED = {
    TeamCue.STAND_CLEAR: Prompt.STAND_CLEAR,
    TeamCue.ANALYSING: Prompt.ANALYSING,
    TeamCue.PRESS_SHOCK: Prompt.PRESS_SHOCK,
    TeamCue.NONE_ADVISED: Prompt.NONE_ADVISED,
    TeamCue.ATTACH_PADS: Prompt.ATTACH_PADS,
    TeamCue.CHARGED: Prompt.CHARGED,
    TeamCue.CHARGE: Prompt.CHARGE,
    TeamCue.CHECK: Prompt.CHECK,
}


def faults_of(compression: Compression, guideline: Guideline) -> Iterator[Prompt]:
    for value, target, too_low, too_high in (
        (compression.depth_mm, guideline.depth_mm, Prompt.HARDER, Prompt.SOFTER),
        (compression.rate_per_min, guideline.rate_per_min, Prompt.FASTER, Prompt.SLOWER),
    ):
        if math.isfinite(value) and (grade := target.grade(value)) is not Grade.GOOD:
            yield too_low if grade is Grade.LOW else too_high
    if guideline.is_leaning(compression.leaning_mm):
        yield Prompt.RELEASE


def advice_prompt(assessment: Assessment, pulse_check: PulseCheck = PulseCheck.NOW) -> Prompt | None:
    verdict = assessment.verdict
    if verdict.advice is Advice.UNDECIDED:
        return Prompt.CONFIRM if assessment.under_cpr and math.isfinite(verdict.confidence) else None
    if verdict.advice is Advice.SHOCK:
        return Prompt.SHOCK_IF_PULSELESS if verdict.rhythm is Rhythm.VT else Prompt.SHOCK
    is_time_to_check = pulse_check is PulseCheck.NOW and not assessment.under_cpr
    return Prompt.CHECK_PULSE if verdict.rhythm is Rhythm.EMD and is_time_to_check else Prompt.NO_SHOCK


def _about_breaths(moment: Moment) -> Iterator[Prompt]:
    """What to say of the breaths, which is nothing unless they are measured or counted."""
    if not (breathing := moment.breathing) or moment.is_just_shocked:
        return
    if moment.has_airway and breathing.is_overdue:
        yield Prompt.BREATHE
    elif math.isfinite(moment.breaths_per_min) and breathing.aims.per_min.grade(moment.breaths_per_min) is Grade.HIGH:
        yield Prompt.FEWER_BREATHS
    if prompt := VOLUME_PROMPTS.get(breathing.aims.grade_volume(breathing.volume_ml) or Grade.GOOD):
        yield prompt


class Coach:
    """Chooses the spoken prompts.

    It remembers what it has said, and learns where the resuscitation stands from each `Moment`.
    """

    def __init__(self, guideline: Guideline, ratio: str = "continuous") -> None:
        self.guideline = guideline
        self.ratio = ratio
        self.names_rhythms = True
        self._faults: deque[set[Prompt]] = deque(maxlen=JUDGED)  # of each compression since the last correction
        self._advice: Prompt | None = None
        self._advice_since_s = 0.0
        self._advice_told: Prompt | None = None
        self._again_at_s: dict[Prompt, float] = {}
        self._repeat_s: dict[Prompt, float] = {}
        self._free_at_s = -math.inf
        self._corrected_s = -math.inf
        self._changed_s = -math.inf
        self._praised = False

    def prompt(self, moment: Moment, compressions: Iterable[Compression] = ()) -> Prompt | None:
        """What to say now, if anything. `compressions` are those since it was last asked."""
        self._listen(moment, compressions)
        cued = CUED.get(moment.cue) if moment.cue and not moment.is_just_shocked else None
        if moment.time_s < self._free_at_s or (cued is Prompt.NONE_ADVISED and moment.cpr_wanted is False):
            return None
        if cued:  # nothing else is said meanwhile, so that no two orders conflict
            due = {cued, *self._about_cpr(moment)} if cued in (Prompt.CHARGE, Prompt.ATTACH_PADS) else {cued}
        else:
            due = {*self._about_cpr(moment), *self._about_rhythm(moment.time_s)}
        prompt = next((one for one in Prompt if one in due and moment.time_s >= self._again_at_s.get(one, 0)), None)
        if prompt:
            self._said(prompt, moment.time_s)
        return prompt

    def has_lapsed(self, prompt: Prompt, moment: Moment) -> bool:
        """Whether a prompt about the rhythm or the defibrillator is out of date, because the banner has moved on."""
        if prompt in CUED.values():
            return moment.cue is None or CUED.get(moment.cue) is not prompt or moment.is_just_shocked
        return prompt in ADVICE and (self._advice is None or ADVICE[self._advice] is not ADVICE[prompt])

    def _listen(self, moment: Moment, compressions: Iterable[Compression]) -> None:
        self._faults.extend(set(faults_of(compression, self.guideline)) for compression in compressions)
        while len(self._faults) > moment.in_set:  # faults from before a pause are forgotten
            self._faults.popleft()
        advice = advice_prompt(as_shown(moment.assessment, moment.cpr_wanted), moment.pulse_check)
        # Advice waits for the next check, or for an arrest, and is then said afresh.
        if moment.cue or moment.is_just_shocked or moment.has_signs_of_life or not self.names_rhythms:
            advice = None
            self._advice_told = None
        if advice is not self._advice:
            self._advice = advice
            self._advice_since_s = moment.time_s

    def _about_rhythm(self, now_s: float) -> Iterator[Prompt]:
        was_implied = (self._advice, self._advice_told) in IMPLIED
        is_news = self._advice is not self._advice_told and not was_implied
        if self._advice and is_news and now_s - self._advice_since_s >= STEADY_ADVICE_S:
            yield self._advice

    def _about_cpr(self, moment: Moment) -> Iterator[Prompt]:
        if moment.phase is Phase.COMPRESSING:
            yield from self._about_set(moment)
            yield from _about_breaths(moment)
        elif moment.phase in (Phase.BEFORE_CPR, Phase.OVERDUE) and not moment.is_assessing:
            if moment.idle_s <= BREAK_S:
                yield Prompt.RESUME
            elif moment.cpr_wanted:  # outside a drill, CPR may have been given up for a reason
                yield Prompt.START

    def _about_set(self, moment: Moment) -> Iterator[Prompt]:
        per_set = 0 if moment.has_airway else RATIOS[self.ratio]
        if moment.is_just_shocked:
            return
        if per_set and moment.in_set >= per_set and moment.in_set % per_set <= 1:
            yield Prompt.BREATHS
        elif not (per_set and moment.in_set % per_set > per_set - QUIET_BEFORE_BREATHS):
            yield from self._about_quality(moment)

    def _about_quality(self, moment: Moment) -> Iterator[Prompt]:
        if moment.may_be_machine:
            self._faults.clear()
            return
        has_tired = moment.time_s - max(moment.cpr_began_s, self._changed_s) >= CYCLE_S
        if has_tired and math.isnan(moment.cycle_left_s):  # with a cycle, rescuers change at its rhythm check
            yield Prompt.CHANGE
        if len(self._faults) == JUDGED and moment.time_s - self._corrected_s >= CORRECTIONS_APART_S:
            yield from (one for one in CORRECTIONS if sum(one in faults for faults in self._faults) >= MOST_OF_THEM)
            if not (self._praised or any(self._faults)):
                yield Prompt.GOOD

    def _said(self, prompt: Prompt, now_s: float) -> None:
        self._free_at_s = now_s + duration_s(prompt.clip) + BREATH_S
        wait_s = SLOWEST_REPEAT_S if prompt in ABOUT_BREATHS else self._repeat_s.get(prompt, FIRST_REPEAT_S)
        self._again_at_s[prompt] = now_s + (2 * PAUSE_S if prompt is Prompt.BREATHS else wait_s)
        if prompt in (*CORRECTIONS, Prompt.START, Prompt.CONFIRM):  # what goes unheeded is said less and less often
            self._repeat_s[prompt] = min(2 * wait_s, SLOWEST_REPEAT_S)
        if prompt in (*CORRECTIONS, Prompt.GOOD):
            self._corrected_s = now_s
            self._praised = prompt is Prompt.GOOD
            self._faults.clear()
        if prompt is Prompt.GOOD:
            self._repeat_s.clear()
        if prompt is Prompt.CHANGE:
            self._changed_s = now_s
        if prompt is self._advice:
            self._advice_told = prompt
