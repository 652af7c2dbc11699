"""`cprscope devices`: lists serial ports, profiles and audio outputs."""

import argparse
from collections.abc import Sequence

from app.cli import BAD_INPUT, complain
from app.cli.options import AddParser


def add_parser(add: AddParser) -> None:
    add("devices", help="list serial ports, profiles and audio outputs").set_defaults(run=run)


def _section(title: str, rows: Sequence[tuple[str, str]]) -> None:
    width = max((len(name) for name, _ in rows), default=0)
    print(title, *([f"  {name:{width}}  {text}".rstrip() for name, text in rows] or ["  none found"]), "", sep="\n")


def run(_options: argparse.Namespace) -> int:
    from devices.audio.output import output_names
    from devices.home import home
    from devices.serial.link import find_ports
    from devices.serial.profiles import all_profiles

    profiles, errors = all_profiles()
    _section("Serial ports", [(port.path, port.description) for port in find_ports()])
    _section(
        f"Profiles (add your own in {home() / 'profiles'})", [(profile.name, profile.title) for profile in profiles]
    )
    _section("Audio outputs", [(name, "") for name in output_names()])
    for error in errors:
        complain(error)
    return BAD_INPUT if errors else 0
