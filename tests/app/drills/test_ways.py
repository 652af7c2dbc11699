import re

import pytest

from app.drills.drill_file import load_drill
from devices.errors import InputError
from tests.app.drills.made import written

A = 'name = "a"; seconds = 9; cpr = false; '
B = 'name = "b"; seconds = 9; cpr = false; '
BRANCH = "\n[[phases.branches]]\n"


@pytest.mark.parametrize(
    ("phases", "named"),
    [
        ([f'{A}next = "c"'], "`phases[1].next` leads nowhere"),
        ([f'{A}{BRANCH}to = "c"; done = "oxygen"'], "`phases[1].branches[1].to` leads nowhere"),
        ([A, f'{B}next = "a"'], "`phases[2].next` is 'a', which makes a loop with no way out"),
        ([A, A], "`phases[2].name` is 'a', which an earlier phase has too"),
        ([f'{A}{BRANCH}to = "end"'], "is never taken"),
        ([f'{A}{BRANCH}to = "end"; not_done = "oxygen"; after_s = 20'], "is never reached"),
        ([f'{A}{BRANCH}to = "end"; vital = "spo2"; above = 100'], "can never hold"),
        ([f"{A}bp = [80, 120]"], "`phases[1].bp` needs a systolic"),
        ([f"{A}bp = [280, 250]"], "`phases[1].bp` needs a diastolic"),
        ([f"{A}spo2 = 101"], "`phases[1].spo2` is 101"),
        ([f'{A}rhythm = "vf"; bp = [120, 80]'], "`phases[1].bp` is impossible with no pulse"),
        ([f'{A}rhythm = "asystole"; heart_rate = 60'], "which has no beats"),
        ([f'{A}rhythm = "svt"', f"{B}heart_rate = 40"], "`phases[2].heart_rate` is impossible in svt"),
    ],
)
def test_a_mistake_is_named(tmp_path, phases, named):
    with pytest.raises(InputError, match=re.escape(named)):
        load_drill(written(tmp_path, "", *phases))


def test_a_loop_with_a_way_out_is_no_mistake(tmp_path):
    drill = load_drill(written(tmp_path, "", f'{A}{BRANCH}to = "end"; instructor = "Enough"', f'{B}next = "a"'))
    assert drill.phases[0].branches[0].instructor == "Enough"
