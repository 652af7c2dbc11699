"""Opens the window for a command, or runs it off screen where there is no display."""

import argparse
import os
import sys
from pathlib import Path

from devices.errors import InputError
from devices.events import Choice
from devices.source import Source


def has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in names)


def show(source: Source, options: argparse.Namespace, ask_to_connect: bool = False) -> int:
    if options.screenshot:
        _check_picture(options.screenshot)
    if offscreen := not has_display():
        if options.duration is None:
            raise InputError(source.name, "there is no display; give --duration to run off screen")
        print(f"There is no display, so the monitor runs off screen for {options.duration:g} s.", flush=True)
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    try:
        from app.ui.application import Launch, run_window
    except ImportError as error:
        raise InputError("the window cannot open", f"{error}; `python3 run.py` installs what is missing") from error
    chosen = {Choice.FILTER: options.filter, Choice.DETECTOR: options.detector, Choice.ATRIAL: options.atrial}
    launch = Launch(
        methods={kind: name for kind, name in chosen.items() if name},
        duration_s=options.duration,
        screenshot=options.screenshot,
        size=options.size,
        mute=bool(options.mute),
        record=options.record,
        no_record=bool(options.no_record),
        offscreen=offscreen,
        ask_to_connect=ask_to_connect,
    )
    return run_window(source, launch)


def _check_picture(path: Path) -> None:
    """Fails before the session rather than after it."""
    if path.suffix.lower() not in (".png", ".jpg", ".jpeg"):
        raise InputError(path, "a screenshot's name must end in .png or .jpg")
    if not path.parent.is_dir():
        raise InputError(path, f"there is no folder {path.parent}")
