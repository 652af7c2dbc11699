"""Opens the window for a command, or runs it off screen where there is no display."""

import argparse
import os
import sys
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from app.cli.loading import collector_paused
from devices.errors import InputError
from devices.events import Choice
from devices.source import Source

if TYPE_CHECKING:
    from app.ui.application import Launch
    from devices.phones.motion import Motion
    from devices.phones.server import PhoneServer


def has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in names)


def show(source: Source, options: argparse.Namespace, ask_to_connect: bool = False, welcome: bool = False) -> int:
    launch = launch_from(options, source.name)
    from app.ui.application import run_window

    return run_window(source, replace(launch, ask_to_connect=ask_to_connect, welcome=welcome))


def show_with_phone(source_on: Callable[["Motion"], Source], options: argparse.Namespace) -> int:
    launch = launch_from(options, "--phone")
    from app.control.phones import open_server
    from app.monitor.abilities import abilities_of
    from app.ui.application import run_window

    with closing(open_server(options.listen)) as server:
        source = source_on(server.roster.phones[0].motion)
        print_links(server, with_remote=abilities_of(source).scenario is not None)
        return run_window(source, replace(launch, server=server))


def print_links(server: "PhoneServer", with_remote: bool) -> None:
    print(f"Phones: {server.link}", flush=True)
    if with_remote:
        print(f"Instructor's remote: {server.remote_link}", flush=True)


def launch_from(options: argparse.Namespace, name: str) -> "Launch":
    """Gathers the window's options, and arranges to run off screen if there is no display.

    Raises InputError, under this `name`, if the window could not open as asked.
    """
    if options.screenshot:
        _check_picture(options.screenshot)
    if offscreen := not has_display():
        if options.duration is None:
            raise InputError(name, "there is no display; give --duration to run off screen")
        print(f"There is no display, so the monitor runs off screen for {options.duration:g} s.", flush=True)
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    try:
        with collector_paused():
            from app.ui.application import Launch
    except ImportError as error:
        raise InputError("the window cannot open", f"{error}; `python3 run.py` installs what is missing") from error
    chosen = {Choice.FILTER: options.filter, Choice.DETECTOR: options.detector, Choice.ATRIAL: options.atrial}
    return Launch(
        methods={kind: name for kind, name in chosen.items() if name},
        duration_s=options.duration,
        screenshot=options.screenshot,
        size=options.size,
        mute=bool(options.mute),
        record=options.record,
        no_record=bool(options.no_record),
        offscreen=offscreen,
        listen=getattr(options, "listen", None),
    )


def _check_picture(path: Path) -> None:
    """Checks the screenshot's path, so that a bad one fails before the session rather than after it."""
    if path.suffix.lower() not in (".png", ".jpg", ".jpeg"):
        raise InputError(path, "a screenshot's name must end in .png or .jpg")
    if not path.parent.is_dir():
        raise InputError(path, f"there is no folder {path.parent}")
