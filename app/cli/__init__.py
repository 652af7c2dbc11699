"""The `cprscope` command. Each subcommand is a module with `add_parser` and `run`."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from typing import NoReturn

from devices.errors import InputError

BAD_INPUT = 2
INTERRUPTED = 130


class Parser(argparse.ArgumentParser):
    """Reports a wrong option in one line, as all bad input is."""

    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: {message} (see {self.prog} --help)\n")


def complain(problem: object) -> None:
    print(f"cprscope: {problem}", file=sys.stderr)


def tell(path: object, remarks: Sequence[str]) -> None:
    """What was lost or guessed in a file, in one line."""
    if remarks:
        complain(f"{path}: {' '.join('; '.join(remarks).split())}")


def main(arguments: Sequence[str] | None = None) -> int:
    # The matrices are small, so more threads would only compete with the screen. This must precede numpy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a name that the terminal cannot show must stop nothing
    try:
        options = _parser().parse_args(arguments)
        return int(options.run(options))
    except InputError as error:
        complain(error)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED


def _parser() -> Parser:
    from app.cli import analyze, classroom, demo, devices, drill, emulate, export, monitor, replay, report, shortcut

    parser = Parser(
        prog="cprscope",
        description="A monitor for CPR training and review. Without a command, it opens the demo.",
        epilog="cprscope is not a medical device. Never use it to treat a patient.",
    )
    parser.add_argument("--version", action="version", version=f"cprscope {version('cprscope')}")
    demo.configure(parser)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for command in (drill, classroom, monitor, replay, report, analyze, export, devices, emulate, shortcut):
        command.add_parser(commands.add_parser)
    return parser
