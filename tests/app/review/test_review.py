"""Properties of a drill's report, over random scripts."""

import numpy as np
import pytest

from app.resuscitation.shocks import Effect
from app.review.assessor import Outcome
from app.review.marking import PASS_MARK, Topic
from app.ui.debrief.targets import target_figures
from app.wording.episodes import outcome_of
from devices.events import Action, ShockOutcome
from tests.app.drills.made import AWAKE, VF, marks, play, shock_at, written

PARTS = {
    "First compression": Topic.PAUSES,
    "Longest pause": Topic.PAUSES,
    "First shock": Topic.SHOCKS,
    "Compression fraction": Topic.FRACTION,
    "Depth": Topic.DEPTH,
    "Rate": Topic.RATE,
    "Full recoil": Topic.RECOIL,
    "Breaths": Topic.BREATHS,
}


def random_play(tmp_path, rng):
    """A drill, the edition, and a script that is sound but for some slowness."""
    keys = f'ratio = "{rng.choice(["30:2", "15:2", "continuous"])}"; cause = "toxins"; drugs = true'
    phases = ("seconds = 2; cpr = false", f"{VF}seconds = 60; until_converted = true", "seconds = 55", AWAKE)
    start_s, shock_s = rng.uniform((3, 22), (16, 42)).round(1)
    script = f"{start_s} compress; {shock_at(shock_s)}; 50 cause toxins; {shock_s + 55} stop"
    return written(tmp_path, keys, *phases), str(rng.choice(["aha-2025", "erc-2025"])), script


def random_errors(rng):
    at_s = round(rng.uniform(46, 58), 1)
    return [
        f"{at_s} stop; {at_s + rng.uniform(11, 18):.1f} compress",
        f"{at_s} stop; {at_s + 0.5} pulse-check; {at_s + 5} compress",
        f"{at_s} adrenaline; {at_s + 9} adrenaline",
        f"{at_s} amiodarone",
        f"{at_s} shock",
        f"{at_s} cause hypoxia; {at_s + 1} cause acidosis; {at_s + 2} cause tamponade",
        f"{at_s} airway; {at_s} ventilate {rng.integers(20, 40)}",
        f"0 energy {rng.choice([30, 70, 100])}",
        "0.5 airway",
    ]


def assert_consistent(found):
    grading = found.grading
    missed = {part.name for part in grading.score.parts if part.is_missed}
    for figure in target_figures(found):
        if figure.is_met is False:
            assert PARTS[figure.title] in missed, figure
        elif figure.is_met and figure.title not in ("First compression", "Longest pause", "First shock"):
            assert PARTS[figure.title] not in missed, figure
    assert all(round(100 * marks(found)[name]) < 100 for name in missed)
    assert found.findings or not (missed or grading.errors or grading.outcome is not Outcome.PASSED)
    if grading.outcome is not Outcome.INCOMPLETE:
        assert (grading.shown_points >= PASS_MARK) == (grading.outcome is Outcome.PASSED)
    for review in found.shock_reviews:
        assert (review.effect is Effect.ENDED) == (review.event.text == ShockOutcome.CONVERTED)
        assert "asystole" not in outcome_of(review)
    for time_s, _, _ in found.log.done(Action.PULSE_CHECK):
        pause = next(span for span, _ in found.course.pauses if span.holds(time_s))
        assert pause.stop_s in [cycle.span.stop_s for cycle in found.course.cycles]


@pytest.mark.parametrize("seed", range(9))
def test_a_report_never_contradicts_itself_and_no_error_raises_its_score(tmp_path, seed):
    rng = np.random.default_rng(seed)
    drill, algorithm, script = random_play(tmp_path, rng)
    errors = random_errors(rng)
    first, second = errors.pop(seed % len(errors)), rng.choice(errors[2:])
    scores = []
    for text in (script, f"{script}; {first}", f"{script}; {first}; {second}"):
        found = play(tmp_path, drill, text, algorithm=algorithm)
        assert_consistent(found)
        scores.append(found.score.points)
    assert scores == sorted(scores, reverse=True)
