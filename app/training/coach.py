"""Decides what to say, and when.

Nothing waits in a queue. Whenever the coach is free it says the most important thing that is true at that moment, so
a prompt cannot go stale.
"""

import math
from collections import deque
from collections.abc import Iterator

from app.training.guidelines import RATIOS, Grade, Guideline
from app.training.prompts import Prompt
from devices.audio.voice import duration_s
from dsp.compressions.events import PAUSE_S, Compression
from dsp.pipeline import Results
from dsp.rhythm.terms import Advice, Assessment, Rhythm, Verdict

JUDGED, MOST_OF_THEM = 5, 4  # compressions
BREATH_S = 0.3  # between any two prompts
CORRECTIONS_APART_S = 4.0
FIRST_REPEAT_S, SLOWEST_REPEAT_S = 8.0, 32.0
RESUME_AFTER_S, GIVE_UP_AFTER_S = 7.0, 40.0
CYCLE_S = 120.0
STEADY_ADVICE_S = 1.0
CORRECTIONS = (Prompt.HARDER, Prompt.FASTER, Prompt.SLOWER, Prompt.RELEASE, Prompt.SOFTER)


def faults_of(compression: Compression, guideline: Guideline) -> Iterator[Prompt]:
    for value, target, too_low, too_high in (
        (compression.depth_mm, guideline.depth_mm, Prompt.HARDER, Prompt.SOFTER),
        (compression.rate_per_min, guideline.rate_per_min, Prompt.FASTER, Prompt.SLOWER),
    ):
        if math.isfinite(value) and (grade := target.grade(value)) is not Grade.GOOD:
            yield too_low if grade is Grade.LOW else too_high
    if compression.leaning_mm > guideline.most_leaning_mm + 0.5:
        yield Prompt.RELEASE


def advice_prompt(assessment: Assessment) -> Prompt | None:
    verdict = assessment.verdict
    if verdict.advice is Advice.UNDECIDED:
        return Prompt.CONFIRM if assessment.under_cpr and math.isfinite(verdict.confidence) else None
    if verdict.advice is Advice.SHOCK:
        return Prompt.SHOCK
    return Prompt.CHECK_PULSE if verdict.rhythm is Rhythm.EMD and not assessment.under_cpr else Prompt.NO_SHOCK


class Coach:
    """`cpr_wanted` is what a drill has told the trainee; outside a drill it is None."""

    def __init__(self, guideline: Guideline, ratio: str = "continuous") -> None:
        self.guideline, self.ratio = guideline, ratio
        self.cpr_wanted: bool | None = None
        self._faults: deque[set[Prompt]] = deque(maxlen=JUDGED)
        self._assessment, self._advice_since_s = Assessment(0.0, Verdict()), 0.0
        self._told: Prompt | None = None
        self._again_at_s: dict[Prompt, float] = {}
        self._repeat_s: dict[Prompt, float] = {}
        self._free_at_s = self._corrected_s = self._last_s = -math.inf
        self._cycle_ends_s, self._in_set, self._praised = math.inf, 0, False

    def hear(self, results: Results, now_s: float) -> Prompt | None:
        """What to say now, if anything."""
        for compression in results.compressions:
            self._count(compression)
        for assessment in results.assessments:
            if advice_prompt(assessment) is not advice_prompt(self._assessment):
                self._advice_since_s = now_s
            self._assessment = assessment
        if now_s < self._free_at_s:
            return None
        true = {*self._about_cpr(now_s, results.sensor_lost), *self._about_rhythm(now_s)}
        prompt = next((one for one in Prompt if one in true and now_s >= self._again_at_s.get(one, 0)), None)
        if prompt:
            self._said(prompt, now_s)
        return prompt

    def _count(self, compression: Compression) -> None:
        if compression.time_s - self._last_s > PAUSE_S:
            self._in_set = 0
            self._faults.clear()
        if compression.time_s - self._last_s > GIVE_UP_AFTER_S:
            self._cycle_ends_s = compression.time_s + CYCLE_S
        self._in_set, self._last_s = self._in_set + 1, compression.time_s
        self._faults.append(set(faults_of(compression, self.guideline)))

    def _about_rhythm(self, now_s: float) -> Iterator[Prompt]:
        prompt = advice_prompt(self._assessment)
        repeats = prompt is self._told or (prompt, self._told) == (Prompt.NO_SHOCK, Prompt.CHECK_PULSE)
        if prompt and not repeats and now_s - self._advice_since_s >= STEADY_ADVICE_S:
            yield prompt

    def _about_cpr(self, now_s: float, sensor_lost: bool) -> Iterator[Prompt]:
        idle_s, per_set = now_s - self._last_s, RATIOS[self.ratio]
        if sensor_lost or self.cpr_wanted is False:
            return
        if idle_s > PAUSE_S:
            rhythm, has_checked = self._assessment.verdict.rhythm, idle_s > self.guideline.longest_pause_s
            beats = rhythm is Rhythm.ORGANISED or (rhythm is Rhythm.EMD and has_checked)
            may_have_pulse = self.cpr_wanted is None and beats
            if self.cpr_wanted and idle_s > GIVE_UP_AFTER_S:
                yield Prompt.START
            elif RESUME_AFTER_S <= idle_s <= GIVE_UP_AFTER_S and not may_have_pulse:
                yield Prompt.RESUME
        elif per_set and self._in_set >= per_set and self._in_set % per_set <= 1:
            yield Prompt.BREATHS
        elif not (per_set and self._in_set % per_set > per_set - 5):  # keep free for the breaths
            yield from self._about_quality(now_s)

    def _about_quality(self, now_s: float) -> Iterator[Prompt]:
        if now_s >= self._cycle_ends_s:
            yield Prompt.CHANGE
        if len(self._faults) == JUDGED and now_s - self._corrected_s >= CORRECTIONS_APART_S:
            yield from (one for one in CORRECTIONS if sum(one in faults for faults in self._faults) >= MOST_OF_THEM)
            if not (self._praised or any(self._faults)):
                yield Prompt.GOOD

    def _said(self, prompt: Prompt, now_s: float) -> None:
        self._free_at_s = now_s + duration_s(prompt.clip) + BREATH_S
        wait_s = self._repeat_s.get(prompt, FIRST_REPEAT_S)
        self._again_at_s[prompt] = now_s + (2 * PAUSE_S if prompt is Prompt.BREATHS else wait_s)
        if prompt in (*CORRECTIONS, Prompt.START, Prompt.CONFIRM):  # what goes unheeded is said less and less often
            self._repeat_s[prompt] = min(2 * wait_s, SLOWEST_REPEAT_S)
        if prompt in (*CORRECTIONS, Prompt.GOOD):
            self._corrected_s, self._praised = now_s, prompt is Prompt.GOOD
            self._faults.clear()
        if prompt is Prompt.GOOD:
            self._repeat_s.clear()
        if prompt is Prompt.CHANGE:
            self._cycle_ends_s = now_s + CYCLE_S
        if prompt is advice_prompt(self._assessment):
            self._told = prompt
