import numpy as np
import pytest

from app.drills.drill_file import load_drill
from tests.app.made import SHIPPED, perform


def answer_rightly(scenario):
    if scenario.phase.ask:
        scenario.answer(scenario.phase.rhythm)


@pytest.mark.parametrize("name", SHIPPED)
def test_every_drill_runs_to_its_end_and_a_good_rescuer_scores_at_least_90(tmp_path, name):
    debrief = perform(tmp_path, name, meanwhile=answer_rightly)
    assert debrief.score.points >= 90
    assert (debrief.ended_early, debrief.sensor_was_lost) == (False, False)
    assert {phase.rhythm for phase in load_drill(name).phases} - {None} <= {c.truth for c in debrief.comparisons}
    assert np.nanmin([1.0, *(comparison.right for comparison in debrief.comparisons)]) > 0.85


def test_a_shock_works_only_after_good_cpr(tmp_path):
    assert {shock.text for shock in perform(tmp_path, "vf-arrest", "shallow", stop_s=110).case.shocks} == {"no effect"}


def test_the_instructor_can_change_the_rhythm_and_a_wrong_shock_is_scored(tmp_path):
    def instruct(scenario):
        if 9.9 < scenario.time_s < 10.1:
            scenario.set_rhythm("svt")
            scenario.shock()

    debrief = perform(tmp_path, "compressions", stop_s=25, meanwhile=instruct)
    assert [comparison.truth for comparison in debrief.comparisons] == ["asystole", "svt"]
    assert debrief.score.advice[0].startswith("Shock only VF")
