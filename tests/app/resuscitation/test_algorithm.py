import pytest

from app.resuscitation.algorithm import algorithm_named, load_algorithm, offered_algorithms, stored_algorithm
from app.review.history import conclude
from app.settings import load_settings
from devices.errors import InputError
from devices.home import home
from tests.app.drills.made import VF, marks, play, shock_at, written


def own(text, name="ours"):
    (home() / "algorithms").mkdir(parents=True, exist_ok=True)
    (path := home() / "algorithms" / f"{name}.toml").write_text(text)
    return path


def test_the_short_names_keep_their_editions_and_a_new_user_gets_2025():
    names = ("aha", "erc", "ERC-2025", load_settings().algorithm)
    assert [algorithm_named(name).title for name in names] == ["AHA 2020", "ERC 2021", "ERC 2025", "AHA 2025"]
    assert stored_algorithm({"algorithm": "erc"}).title == "ERC 2021"


def test_a_stored_drill_keeps_the_numbers_of_a_centres_file_that_has_gone(tmp_path):
    file = own('based_on = "erc-2025"\ntitle = "Our ward"\nadult_first_j = [200, 360]')
    drill = written(tmp_path, "", f"{VF}seconds = 15")
    path = play(tmp_path, drill, f"0 energy 150; 0.5 compress; {shock_at(8)}", algorithm="ours").case.path
    file.unlink()
    found = conclude(path)
    assert (found.conditions.algorithm.title, marks(found)["Shocks"] < 1) == ("Our ward (changed from ERC 2025)", True)


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        ("usual_j = 200", "ours", "`based_on` is missing"),
        ('based_on = "aha"\nusual_j = 175', "ours", "must be one of `energies_j`"),
        ('based_on = "aha"\nadult_first_j = [200, 120]', "ours", "lowest value first"),
        ('based_on = "aha"\ncycle_s = 60', "ours", "not a known key"),
        ('based_on = "aha"', "erc-2025", "an edition has this name"),
    ],
)
def test_a_mistake_in_a_centres_file_is_named_and_hides_no_edition(text, name, cause):
    with pytest.raises(InputError, match=cause):
        load_algorithm(str(own(text, name)))
    found, errors = offered_algorithms()
    assert (len(found), len(errors)) == (4, 1)
