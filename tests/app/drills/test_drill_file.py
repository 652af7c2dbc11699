import pytest

from app.drills.drill_file import load_drill
from devices.errors import InputError
from tests.app.made import perform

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
