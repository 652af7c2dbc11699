"""The choices that are remembered from one run to the next."""

import json
import logging
import os
from dataclasses import asdict, dataclass, fields
from pathlib import Path

import platformdirs

FORMAT_VERSION = 1


@dataclass
class Settings:
    guideline: str = "adult"
    sweep_s: float = 8.0
    gain: float = 0.0  # 0 chooses it automatically
    show_artifact: bool = False
    show_teaching: bool = False
    muted: bool = False
    metronome: bool = True
    tones: bool = True
    geometry: str = ""  # Qt's own record of the window's place, in hexadecimal


def home() -> Path:
    """Where cprscope keeps what it remembers. CPRSCOPE_HOME moves it, for example onto a shared drive."""
    return Path(os.environ.get("CPRSCOPE_HOME") or platformdirs.user_data_dir("cprscope", appauthor=False))


def load_settings() -> Settings:
    """A value that is missing or unreadable takes its default; the others are kept."""
    settings, stored = Settings(), _stored()
    for field in fields(Settings):
        value, kind = stored.get(field.name), type(getattr(settings, field.name))
        if type(value) is kind or (kind is float and type(value) is int):
            setattr(settings, field.name, kind(value))
    return settings


def save_settings(settings: Settings) -> None:
    """Keeps the keys of newer releases. A failure is logged, and stops nothing."""
    path = home() / "settings.json"
    draft = path.with_suffix(f".{os.getpid()}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(json.dumps({"version": FORMAT_VERSION} | _stored() | asdict(settings), indent=2), "utf-8")
        draft.replace(path)
    except OSError as error:
        logging.warning("The settings were not saved: %s", error)


def _stored() -> dict[str, object]:
    try:
        stored = json.loads((home() / "settings.json").read_bytes())
    except (OSError, ValueError):
        return {}
    return stored if isinstance(stored, dict) else {}
