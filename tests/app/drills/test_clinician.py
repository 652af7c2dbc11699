import pytest

from app.drills.drill_file import load_drill
from tests.app.drills.made import CANNULA, play, verdict, written
from tests.app.made import WITH_VITALS

STORIES = [name for name in WITH_VITALS if name != "free-form"]


@pytest.mark.parametrize("name", STORIES)
def test_the_simulated_team_passes_each_drill_which_has_a_briefing_steps_and_a_checklist(tmp_path, name):
    drill = load_drill(name)
    assert all((drill.briefing, drill.required, drill.checklist))
    found = play(tmp_path, name, seed=0, algorithm="erc-2025" if STORIES.index(name) % 2 else "aha-2025")
    assert (verdict(found), found.score.points >= 90) == (("passed", []), True)


@pytest.mark.parametrize(
    "phase",
    [
        'rhythm = "af"; heart_rate = 170; bp = [76, 44]',
        'rhythm = "torsades"; bp = [70, 40]',
        'rhythm = "vt"; heart_rate = 150; bp = [118, 74]',
    ],
)
def test_it_also_treats_what_only_an_instructors_own_drill_has(tmp_path, phase):
    drill = written(tmp_path, CANNULA, f"seconds = 300; until_converted = true; {phase}", "seconds = 9; cpr = false")
    found = play(tmp_path, drill, seed=0, algorithm="aha-2025")
    assert (verdict(found), found.log.rhythms[-1][1]) == (("passed", []), "sinus")
