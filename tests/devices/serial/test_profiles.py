import pytest

from devices.errors import InputError
from devices.home import home
from devices.serial.profiles import all_profiles, load_profile
from tests.devices.serial.made import NAMES, parser, values

OWN = (
    'title = "Kraftmesser für Übungen"\nprotocol = "lines"\nbaud = 9600\n'
    'line = "F={force}"\n[channels.force]\nscale = 0.5\n'
)


def write_profile(text, encoding="utf-8"):
    (home() / "profiles").mkdir(parents=True, exist_ok=True)
    (home() / "profiles" / "own.toml").write_text(text, encoding, newline="\r\n")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_users_own_profile_is_found_however_it_was_saved(encoding):
    write_profile(OWN, encoding)
    assert load_profile("own").title == "Kraftmesser für Übungen"
    assert values(parser("own").feed(b"\nF= 80\n")) == [{"force": 80}]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("baud", "buad", "`buad` is not a known key; did you mean `baud`"),
        ("9600", '"fast"', "`baud` must be a number"),
        ("= 0.5", "= 0,5", "line 6"),
        ("{force}", "", r"`line` must show where the number stands, as \{force\}"),
        ('"lines"', '"morse"', "`protocol` is 'morse', but must be one of"),
        ("channels.force", "channels.farce", "did you mean `force`"),
        ("baud", "version = 2\nbaud", "`version` is newer"),
    ],
)
def test_a_mistake_in_a_profile_names_its_key_or_line_and_hides_no_other(old, new, message):
    write_profile(OWN.replace(old, new))
    with pytest.raises(InputError, match=rf"own\.toml: .*{message}"):
        load_profile("own")
    assert [profile.name for profile in all_profiles()[0]] == NAMES
