import json

import pytest

from app.settings import Settings, load_settings, save_settings
from devices.home import home

VERSION_1 = {
    "version": 1,
    "guideline": "infant",
    "sweep_s": 4.0,
    "gain": 2.0,
    "show_artifact": True,
    "muted": True,
    "metronome": False,
    "tones": False,
    "geometry": "01d9",
}


def store(text):
    home().mkdir()
    (home() / "settings.json").write_text(text)


def test_settings_of_version_1_open_whole():
    store(json.dumps(VERSION_1))
    settings = load_settings()
    assert {"version": 1} | {name: getattr(settings, name) for name in list(VERSION_1)[1:]} == VERSION_1


@pytest.mark.parametrize("text", ["", "[1]", '{"gain": "loud"', '{"gain": "loud"}'])
def test_damaged_settings_give_the_defaults(text):
    store(text)
    assert load_settings() == Settings()


def test_saving_keeps_what_a_newer_release_stored():
    store('{"version": 2, "later": 7}')
    save_settings(Settings(gain=4))
    stored = json.loads((home() / "settings.json").read_text())
    assert (stored["version"], stored["later"], load_settings().gain) == (2, 7, 4)
