from itertools import pairwise

import numpy as np
import pytest

from app.coaching.coach import Coach
from app.coaching.prompts import Prompt
from app.resuscitation.course import Course
from app.resuscitation.guidelines import guidelines
from devices.audio import voice
from devices.simulator.heart import VF
from devices.simulator.rescuer import Technique
from dsp.pipeline import Pipeline
from dsp.signals import Channel
from tests.made import GOOD, chest, heart, spans


def said(depth_mm, ecg_mv=None, ratio="continuous", guideline="adult"):
    signals = {Channel.DEPTH: depth_mm} | ({} if ecg_mv is None else {Channel.ECG: ecg_mv})
    pipeline, coach, prompts = Pipeline(dict.fromkeys(signals, 250), "none"), Coach(guidelines()[guideline], ratio), []
    course = Course(coach.guideline)
    for span in spans(len(depth_mm), [50]):
        results = pipeline.process({c: x[span] for c, x in signals.items()})
        course.follow(results, pipeline.duration_s)
        if prompt := coach.prompt(course.moment, results.compressions):
            prompts.append((pipeline.duration_s, prompt))
    return prompts


@pytest.mark.parametrize(
    ("technique", "prompt"),
    [
        (GOOD, Prompt.GOOD),
        (Technique(depth_mm=40), Prompt.HARDER),
        (Technique(depth_mm=68), Prompt.SOFTER),
        (Technique(rate_per_min=85), Prompt.FASTER),
        (Technique(rate_per_min=135), Prompt.SLOWER),
        (Technique(leaning_mm=10), Prompt.RELEASE),
        (Technique(depth_mm=40, rate_per_min=135, leaning_mm=10), Prompt.HARDER),
    ],
)
def test_the_first_prompt_names_the_most_important_fault(technique, prompt):
    assert said(chest((6, technique)))[0][1] is prompt


def test_the_targets_decide_what_is_a_fault():
    assert said(chest((6, Technique(depth_mm=47, unevenness=0.01))), guideline="infant")[0][1] is Prompt.GOOD


def test_an_unheeded_prompt_comes_less_and_less_often_and_stops_once_it_is_heeded():
    prompts = said(chest((70, Technique(depth_mm=40)), (60, GOOD)))
    assert np.diff([t for t, prompt in prompts if prompt is Prompt.HARDER]) == pytest.approx([8, 16, 32], abs=0.5)
    assert [prompt for t, prompt in prompts if t > 70] == [Prompt.GOOD, Prompt.CHANGE]


def test_prompts_never_overlap_and_the_shock_advice_is_said_once():
    prompts = said(chest((30, Technique(40, 135, 10))), heart(30, VF))
    assert [prompt for _, prompt in prompts].count(Prompt.SHOCK) == 1
    assert all(later - t >= voice.duration_s(prompt.clip) for (t, prompt), (later, _) in pairwise(prompts))


@pytest.mark.parametrize(("ratio", "count"), [("30:2", 30), ("15:2", 15)])
def test_breaths_are_called_at_the_end_of_a_set_and_a_long_pause_is_ended(ratio, count):
    set_s = count * 60 / 110 - 0.2
    prompts = {prompt: t for t, prompt in reversed(said(chest((set_s, GOOD), (9, None)), ratio=ratio))}
    assert (prompts[Prompt.BREATHS], prompts[Prompt.RESUME]) == pytest.approx((set_s, set_s + 7), abs=0.5)


@pytest.mark.parametrize(("unevenness", "prompts"), [(0.002, set()), (0.04, {Prompt.HARDER, Prompt.FASTER})])
def test_a_machine_is_not_coached_and_a_person_at_its_rate_is(unevenness, prompts):
    technique = Technique(depth_mm=40, rate_per_min=80, unevenness=unevenness)
    assert {prompt for _, prompt in said(chest(*[(22.4, technique), (3, None)] * 3))} == prompts
