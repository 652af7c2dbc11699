import math

import numpy as np

from app.review.performance import CprPerformance
from app.review.scoring import Part, Score, score_cpr
from devices.events import Event, EventKind
from dsp.compressions.events import Compression
from tests.app.made import course_with, performance_of


def test_the_score_follows_its_formula():
    score = Score([Part("a", 30, 0.5, "first"), Part("b", 10, 0.2, "second"), Part("c", 60, 1.0, "never")])
    assert (score.points, score.advice) == (round(100 * (0.6 * 0.77 + 0.4 * 0.2)), ["first", "second"])


def test_what_was_not_measured_is_not_scored():
    score = score_cpr(performance_of(np.arange(0, 30, 0.5), depth_mm=math.nan), "continuous", [], 30)
    assert ([part.name for part in score.parts], score.points) == (["Rate", "Fraction", "Pauses"], 100)
    assert math.isnan(score_cpr(performance_of([1, 1.5]), "continuous", [], 30).points)


def test_advice_counts_the_fault_and_does_not_call_a_return_to_the_target_fatigue():
    compressions = [Compression(125 * n, 0, 70.0 if n < 60 else 55.0, rate_per_min=120.0) for n in range(80)]
    score = score_cpr(CprPerformance(course_with(compressions, [], 40), compressions), "continuous", [], 40)
    assert score.advice == ["Push softer: 75% were too deep. Aim for 50–60 mm."]


def test_advice_names_the_sets_that_were_off_and_leaves_out_one_with_a_shock():
    times_s = [start_s + 0.5 * n for start_s, count in ((0, 30), (18, 60), (51, 12), (60, 30)) for n in range(count)]
    shock = Event(33, EventKind.SHOCK)
    score = score_cpr(performance_of(times_s, [shock]), "30:2", [], 80)
    assert score.advice == ["Stop for breaths after 30 compressions. 1 of 2 sets were off: 12."]
    unbroken_s = np.arange(0, 40, 0.5)
    assert (performance_of(unbroken_s).sets(30), performance_of(unbroken_s, [shock]).sets(30)) == ([80], [])
