import re
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.drills.drill_file import Drill, DrillPhase, drill_text, load_drill
from app.drills.phase import ALL_STEPS, Branch
from devices.errors import InputError
from devices.events import Mode
from devices.simulator.vitals import Vital
from devices.toml_schema import key_names
from tests.app.made import SHIPPED, WITH_VITALS, perform

OWN = 'title = "Mine"\ndepth_mm = [40, 48]\n\n[[phases]]\nseconds = 5\n\n[[phases]]\nseconds = 30\nrhythm = "VF"\n'


def test_western_text_opens_in_its_code_page_and_any_other_script_asks_for_utf_8(tmp_path):
    (path := tmp_path / "mine.toml").write_text(OWN.replace("Mine", "Größe"), "cp1252")
    assert load_drill(str(path)).title == "Größe"
    path.write_text(OWN.replace("Mine", "Остановка"), "cp1251")
    with pytest.raises(InputError, match="save it as UTF-8"):
        load_drill(str(path))


def test_an_instructors_own_drill_has_its_own_targets(tmp_path):
    (tmp_path / "mine.toml").write_text(OWN, "utf-16")
    performance = perform(tmp_path, str(tmp_path / "mine.toml"), stop_s=15).performance
    assert (performance.guideline.depth_mm, performance.figures["depth_in_target"]) == ((40, 48), 1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"VF"', '"flutter"', r"`phases\[2\].rhythm` is 'flutter', but must be one of sinus"),
        ("seconds = 30", "secs = 30", "did you mean `seconds`"),
        ("= 30", "= -3", "must be from 1 to 3600"),
        ('"VF"', "VF", "line 9"),
        ("[40, 48]", "[48, 40]", "`depth_mm` must give its lowest value first"),
    ],
)
def test_a_mistake_in_a_drill_names_its_line_or_key(tmp_path, old, new, message):
    (tmp_path / "mine.toml").write_text(OWN.replace(old, new))
    with pytest.raises(InputError, match=rf"mine\.toml: .*{message}"):
        load_drill(str(tmp_path / "mine.toml"))


@pytest.mark.parametrize("name", SHIPPED + WITH_VITALS)
def test_a_drill_that_is_written_reads_back_the_same(tmp_path, name):
    drill = load_drill(name)
    (path := tmp_path / "copy.toml").write_text(drill_text(drill), "utf-8")
    assert load_drill(str(path)) == replace(drill, name=str(path))


@given(
    title=st.text(max_size=20).filter(lambda text: "\xa0" not in text),
    guideline=st.sampled_from(
        ["infant", "custom 40–48.5 mm, 90–110 a minute", "custom child 45–55 mm, 100–120 a minute"]
    ),
    mode=st.sampled_from(Mode),
    phases=st.lists(
        st.builds(
            DrillPhase,
            st.floats(1, 3600),
            st.sampled_from([None, "vt"]),
            st.booleans(),
            pulse=st.none() | st.booleans(),
        ),
        min_size=1,
        max_size=3,
    ),
)
def test_so_does_any_other(tmp_path_factory, title, guideline, mode, phases):
    path = tmp_path_factory.mktemp("drill") / "any.toml"
    drill = Drill(str(path), title, guideline=guideline, phases=tuple(phases), defibrillator=mode, weight_kg=20)
    path.write_text(drill_text(drill), "utf-8")
    assert load_drill(str(path)) == drill


def test_the_manual_explains_every_key():
    page = (Path(__file__).parents[3] / "docs" / "writing-drills.md").read_text("utf-8")
    keys = (*key_names(Drill), *key_names(DrillPhase), *key_names(Branch), *ALL_STEPS, *Vital)
    assert [key for key in keys if not re.search(rf"[`\[.]{key}[`\]]", page)] == []


def test_a_childs_drill_with_its_own_depth_keeps_the_childs_limit_for_breaths(tmp_path):
    (tmp_path / "mine.toml").write_text(f'guideline = "child"\n{OWN}')
    guideline = perform(tmp_path, str(tmp_path / "mine.toml"), stop_s=2).performance.guideline
    assert (guideline.depth_mm, guideline.most_breaths_per_min) == ((40, 48), 30)
