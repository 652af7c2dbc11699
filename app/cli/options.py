"""Options that several commands share."""

import argparse
import math
import re
from collections.abc import Callable
from pathlib import Path

from app.resuscitation.guidelines import guidelines
from app.wording.figures import seconds_from
from devices.phones.addresses import Address, address_from
from devices.progress import Progress, ignore_progress
from devices.recording import Request
from dsp.beats.atrial import EXTRACTORS
from dsp.cancellers import CANCELLERS
from dsp.catalog import Methods
from dsp.rhythm.detectors import DETECTORS

AddParser = Callable[..., argparse.ArgumentParser]
DEFAULTS = dict.fromkeys(
    ("filter", "detector", "atrial", "duration", "screenshot", "size", "mute", "record", "no_record")
)


def number(low: float, high: float = math.inf, kind: Callable[[str], float] = float) -> Callable[[str], float]:
    """An option's type, for a number within these limits."""

    def parse(text: str) -> float:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not (math.isfinite(value) and low <= value <= high):
            limits = f"from {low:g} to {high:g}" if high < math.inf else f"of at least {low:g}"
            raise argparse.ArgumentTypeError(
                f"{text!r} is not a {'whole number' if kind is int else 'number'} {limits}"
            )
        return value

    return parse


def add_method_options(parser: argparse.ArgumentParser) -> None:
    group = _group(parser, "methods (default: auto)")
    group.add_argument("--filter", choices=CANCELLERS.names, metavar="NAME", help="artifact filter: %(choices)s")
    group.add_argument("--detector", choices=DETECTORS.names, metavar="NAME", help="rhythm detector: %(choices)s")
    group.add_argument("--atrial", choices=EXTRACTORS.names, metavar="NAME", help="atrial signal: %(choices)s")


def methods_from(options: argparse.Namespace) -> Methods:
    return Methods(options.filter or "auto", options.detector or "auto", options.atrial or "auto")


def add_scope_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the debrief (a time is seconds, M:SS or H:MM:SS from the first sample)")
    group.add_argument("--from", dest="onset_s", type=_time, metavar="TIME", help="when the arrest began")
    group.add_argument("--to", dest="end_s", type=_time, metavar="TIME", help="when the case ended")
    group.add_argument("--events", type=Path, metavar="LOG.csv", help="a team's record, with time_s and event")
    group.add_argument("--guideline", type=str.lower, choices=guidelines(), help="the patient's group")


def _time(text: str) -> float:
    try:
        return seconds_from(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def add_listen_option(parser: argparse.ArgumentParser) -> None:
    text = "this computer's address for phones, with :PORT if you like (default: its own on the network)"
    parser.add_argument("--listen", type=_address, metavar="ADDRESS", help=text)


def _address(text: str) -> Address:
    try:
        return address_from(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def add_window_options(parser: argparse.ArgumentParser) -> None:
    group = _group(parser, "window")
    group.add_argument("--duration", type=number(0, 1e6), metavar="S", help="close after this many seconds")
    group.add_argument("--screenshot", type=Path, metavar="FILE.png", help="save a picture of the window on closing")
    group.add_argument("--size", type=_size, metavar="WIDTHxHEIGHT", help="the window's size in pixels")
    group.add_argument("--mute", action="store_true", help="start without sound")
    where = group.add_mutually_exclusive_group()
    where.add_argument("--record", type=Path, metavar="FILE.cprs", help="record here, and not into the library")
    where.add_argument("--no-record", action="store_true", help="do not record")


def add_import_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for a file that leaves it open (a channel is a name, or a place from 1)")
    group.add_argument("--rate", type=number(15, 2000), metavar="HZ", help="samples a second")
    group.add_argument("--scale", type=number(1e-12, 1e6), metavar="X", help="mV, mm or g for each count")
    for name, what, units in (
        ("ecg", "the ECG", "mV, uV or V"),
        ("depth", "depth", "mm, cm, m or in"),
        ("acc", "acceleration, or X,Y,Z", "g, mg or m/s2"),
    ):
        group.add_argument(f"--{name}", metavar="CHANNEL", help=what)
        group.add_argument(f"--{name}-unit", metavar="UNIT", help=units)


def request_from(options: argparse.Namespace, progress: Progress = ignore_progress) -> Request:
    named = {key: getattr(options, key) for name in ("ecg", "depth", "acc") for key in (name, f"{name}_unit")}
    return Request(options.rate, **named, progress=progress, scale=options.scale)


def _group(parser: argparse.ArgumentParser, title: str) -> argparse._ArgumentGroup:
    # With defaults of its own, a subcommand would overwrite an option that was given before its name.
    return parser.add_argument_group(title, argument_default=argparse.SUPPRESS)


def _size(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"(\d{3,4})[x×](\d{3,4})", text.lower())):
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 1366x768")
    return int(match[1]), int(match[2])
