"""`cprscope emulate`: serves the simulator on a pseudo-terminal, as a board would."""

import argparse
import contextlib
import math
import os
import shlex
import signal
import time
from pathlib import Path

from app.cli.options import AddParser, number
from devices.errors import InputError

TICK_S = 0.004
CAUGHT_UP_S = 0.5  # the board skips ahead until it is this near the present
LONGEST_BURST_S = 1.0  # of samples sent at once, after the program was held up


def add_parser(add: AddParser) -> None:
    parser = add(
        "emulate",
        help="serve the demo on a serial port",
        description="Serve the demo on a serial port, as a board would.",
    )
    parser.add_argument("--profile", required=True, metavar="NAME", help="the board to imitate")
    parser.add_argument(
        "--variant", default="", metavar="NAME", help="which of the profile's variants (default: its first)"
    )
    parser.add_argument("--rate", type=number(1, 2000), metavar="HZ", help="samples a second")
    parser.add_argument(
        "--duration", type=number(0), default=math.inf, metavar="S", help="stop after this many seconds"
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from devices.home import home
    from devices.serial.emulator import Board, Terminal
    from devices.serial.profiles import load_profile

    profile = load_profile(options.profile)
    names = [variant.name for variant in profile.variants]
    if options.variant and options.variant not in names:
        raise InputError(
            options.variant, f"{profile.name} has no such variant; it has {', '.join(filter(None, names)) or 'none'}"
        )
    if not hasattr(os, "openpty"):
        raise InputError("emulate", "it needs the pseudo-terminals of Linux or macOS")
    board = Board(profile, names.index(options.variant) if options.variant else 0, options.rate)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        terminal = Terminal(home() / "emulators" / Path(profile.name).stem)
    except OSError as error:
        raise InputError(home(), f"the emulator's port cannot be made: {error.strerror}") from error
    with contextlib.closing(terminal), contextlib.suppress(KeyboardInterrupt):
        command = shlex.join(["cprscope", "monitor", "--serial", str(terminal.link), "--profile", profile.name])
        print(
            f"{terminal.path}\n{profile.title} is on this port until Ctrl+C. In another terminal:\n\n    {command}",
            flush=True,
        )
        served_s = terminal.story_began_s()  # emulators that run side by side show the same moment of the demo
        while (behind_s := time.time() - served_s) > CAUGHT_UP_S:
            board.skip(behind_s)
            served_s += behind_s
        served_s += time.perf_counter() - time.time()  # from here on, on a clock that cannot be set
        started_s = served_s
        sending = not board.variant.start
        while served_s - started_s < options.duration:
            time.sleep(TICK_S)
            if (heard := terminal.read()) and board.variant.start:
                sending = _is_sending(sending, heard, board.variant.start, board.variant.stop)
            now_s = time.perf_counter()
            elapsed_s = now_s - served_s
            served_s = now_s
            data = board.take(min(elapsed_s, LONGEST_BURST_S))
            if sending:
                terminal.write(data)
    return 0


def _is_sending(was_sending: bool, heard: bytes, start: bytes, stop: bytes) -> bool:
    """Whether a board that waits for commands is now sending. The last command that it heard counts."""
    started_at = heard.rfind(start)
    stopped_at = heard.rfind(stop) if stop else -1
    return was_sending if started_at == stopped_at else started_at > stopped_at
