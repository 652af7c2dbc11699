"""The `cprscope` command. Each subcommand is a module with `add_parser` and `run`."""

import argparse
import io
import os
import sys
import traceback
from collections.abc import Sequence
from typing import NoReturn

from app.cli.loading import collector_paused
from app.cli.no_console import Complaints, show_last_words, stand_in_for_console
from app.log import program_version, start_log, write_log
from devices.errors import InputError

FAULT = 1
BAD_INPUT = 2
INTERRUPTED = 130


class Parser(argparse.ArgumentParser):
    """An argument parser that reports a wrong option in one line, like all other bad input."""

    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: {message} (see {self.prog} --help)\n")


class ShowVersion(argparse.Action):
    """The `--version` option. It looks the version up only when asked, which keeps every other start quick."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> NoReturn:
        print(program_version())
        parser.exit()


def complain(problem: object) -> None:
    print(f"cprscope: {problem}", file=sys.stderr)


def tell(path: object, remarks: Sequence[str]) -> None:
    """Prints what was lost or guessed in a file, as one line on standard error."""
    if remarks:
        complain(f"{path}: {' '.join('; '.join(remarks).split())}")


def main(arguments: Sequence[str] | None = None) -> int:
    # The matrices are small, so more threads would only compete with the screen. This must precede numpy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a name that the terminal cannot show must stop nothing
    complaints = stand_in_for_console()
    start_log(echo=complaints is None)
    options = argparse.Namespace()
    return _run(arguments, options) if complaints is None else _run_with_dialogs(arguments, options, complaints)


def _run(arguments: Sequence[str] | None, options: argparse.Namespace) -> int:
    try:
        with collector_paused():
            _parser().parse_args(arguments, options)
        return int(options.run(options))
    except InputError as error:
        complain(error)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception:
        write_log(f"cprscope has stopped\n{traceback.format_exc()}")
        raise


def _run_with_dialogs(arguments: Sequence[str] | None, options: argparse.Namespace, complaints: Complaints) -> int:
    """Runs the command where there is no console, and shows in a dialog whatever ends it early."""
    fault = ""
    try:
        status = _run(arguments, options)
    except SystemExit as leaving:  # argparse's way out
        status = BAD_INPUT if leaving.code else 0
    except Exception as error:
        status = FAULT
        fault = f"{type(error).__name__}: {error}"
    duration_s = getattr(options, "duration", None)
    if fault:
        show_last_words("cprscope has met a fault, and must close", fault, duration_s)
    elif status == BAD_INPUT:
        show_last_words("cprscope cannot do that", "\n\n".join(complaints.last), duration_s)
    return status


def _parser() -> Parser:
    from app.cli import (
        analyze,
        audit,
        classroom,
        demo,
        devices,
        drill,
        emulate,
        export,
        monitor,
        replay,
        report,
        shortcut,
    )

    parser = Parser(
        prog="cprscope",
        description="A monitor for CPR training and review. Without a command, it opens the demo.",
        epilog="cprscope is not a medical device. Never use it to treat a patient.",
    )
    parser.add_argument("--version", action=ShowVersion, nargs=0, help="show the version and exit")
    demo.configure(parser)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for command in (drill, classroom, monitor, replay, report, audit, analyze, export, devices, emulate, shortcut):
        command.add_parser(commands.add_parser)
    return parser
