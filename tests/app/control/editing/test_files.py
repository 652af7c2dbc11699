import json

import pytest

from app.control.editing import files, unfinished
from app.control.editing.draft import Place
from app.drills.drill_file import load_drill
from devices.errors import InputError


def titled(title):
    draft = files.new_draft()
    draft.set(Place("title"), title)
    return draft


@pytest.mark.parametrize(
    ("title", "name"),
    [("CON", "con-drill"), ("../a: b?.", "a-b"), ("???", "drill"), ("Größe " * 40, "größe-" * 8 + "gr")],
)
def test_a_files_name_is_safe_on_windows(title, name):
    assert files.save(titled(title)) == files.own_folder() / f"{name}.toml"
    assert load_drill(name).title == title.strip()


def test_a_new_drill_never_takes_the_place_of_a_shipped_one_or_of_another_file():
    files.own_folder().mkdir(parents=True)
    (files.own_folder() / "Megacode-2.TOML").write_text("no drill")
    draft = titled("Megacode!")
    assert [files.save(draft).name for _ in range(2)] == ["megacode-3.toml"] * 2
    assert load_drill("megacode").title == "Megacode"


def test_a_file_from_a_text_editor_keeps_its_comments_and_gains_no_words_about_weight():
    files.own_folder().mkdir(parents=True)
    path = files.own_folder() / "Mine.toml"
    path.write_text('guideline = "child"\n[[phases]]\n  # Ask Ann\nseconds = 9\nrhythm = "vf"')
    before = load_drill("mine")
    for _ in range(2):
        files.save(files.opened(path))
    assert (load_drill("mine"), path.read_text().count("# Ask Ann")) == (before, 1)
    assert "weigh" not in path.read_text()


def test_a_drill_that_could_not_be_read_again_does_not_replace_its_file():
    path = files.save(draft := titled("Mine"))
    draft.set(Place("briefing"), "long " * 50_000)
    with pytest.raises(InputError, match=r"mine\.toml: it is larger"):
        files.save(draft)
    assert (load_drill("mine").briefing, [*path.parent.iterdir()]) == ("", [path])


@pytest.mark.parametrize(
    "damage",
    [{"phases": []}, {"keys": {"title": 3}}, {"keys": {"new": ""}}, {"keys": []}, {"file": "../a.toml"}, {"file": 1}],
)
def test_a_damaged_draft_is_named_and_hides_no_other(damage):
    for draft in (good := titled("Good"), bad := titled("Bad")):
        unfinished.keep(draft)
    path = unfinished.path_of(bad)
    path.write_text(json.dumps(json.loads(path.read_text()) | damage))
    drafts, errors = unfinished.kept_drafts()
    assert (drafts, [error.args[0] for error in errors]) == ([good], [str(path)])
