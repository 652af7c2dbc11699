import pytest

from devices.errors import InputError
from devices.toml_file import read_toml, tomls_in


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n" + "a." * 20_000 + "a = 1", "line 2 has a key of more than 16 parts"),
        ("[" + "\"a\" . 'b'." * 5000 + "c]", "line 1 has a key of more than 16 parts"),
        ("a = " + "[" * 20_000 + "]" * 20_000, "nested too deeply"),
        ("a = " + "{a = " * 100 + "1" + "}" * 100, "nested too deeply"),
        ("a = " + "9" * 5000, "too many digits"),
        ("a = 0x" + "f" * 5000, "too many digits"),
        ("k" * 40_000 + " = 1", "k…` is not a known key"),
        ("a = 1\nA = 2", "`a` is given twice"),
    ],
    ids=lambda text: text[:12],
)
def test_what_no_real_file_holds_is_refused_in_one_short_line(tmp_path, text, message):
    (tmp_path / "odd.toml").write_text(text)
    with pytest.raises(InputError, match=message) as refusal:
        read_toml(tmp_path / "odd.toml").allow("a")
    assert len(refusal.value.cause) < 120


def test_full_stops_in_a_text_are_not_taken_for_a_key(tmp_path):
    text = "Stand clear. Wait... " * 50 + "." * 50
    (tmp_path / "wordy.toml").write_text(f'say = "{text}"')
    assert read_toml(tmp_path / "wordy.toml").text("say") == text


def test_the_hidden_files_that_macos_leaves_are_passed_over(tmp_path):
    for name in ("mine.toml", "._mine.toml"):
        (tmp_path / name).touch()
    assert list(tomls_in(tmp_path)) == ["mine"]


@pytest.mark.parametrize(
    ("old", "new"),
    [("say", "```toml\nsay"), ("Stand clear", "Stand\xa0clear"), ("vf", "ＶＦ"), ("vf", "VF."), ("7.5", '"7.5"')],  # noqa: RUF001
)
def test_ordinary_slips_of_typing_and_copying_change_nothing(tmp_path, old, new):
    (tmp_path / "own.toml").write_text('say = "Stand clear"\nrhythm = "vf"\nseconds = 7.5\n'.replace(old, new), "utf-8")
    table = read_toml(tmp_path / "own.toml")
    assert (table.text("say"), table.choice("rhythm", ["vf"]), table.number("seconds")) == ("Stand clear", "vf", 7.5)
