"""`cprscope analyze`: the pipeline without a window."""

import argparse
import glob
import os
import sys
from pathlib import Path

from app.cli import BAD_INPUT, tell
from app.cli.options import (
    AddParser,
    add_import_options,
    add_method_options,
    add_scope_options,
    methods_from,
    number,
    request_from,
)
from app.cli.progress import progress_bar
from devices.errors import InputError

MOST_JOBS = 61  # the most that a process pool takes on Windows


def add_parser(add: AddParser) -> None:
    parser = add("analyze", help="analyse recordings into CSV files", description="Analyse recordings into CSV files.")
    parser.add_argument("inputs", type=Path, nargs="+", metavar="INPUT")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="each input gets a folder in here")
    parser.add_argument(
        "--jobs", type=number(1, MOST_JOBS, int), default=1, metavar="N", help="inputs analysed at once"
    )
    add_import_options(parser)
    add_method_options(parser)
    add_scope_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from tqdm import tqdm

    from app.review.batch import analyze_all
    from app.review.scope import Scope

    failed = False
    methods = methods_from(options)
    request = request_from(options)
    scope = Scope(options.guideline, options.onset_s, options.end_s, events_file=options.events)
    inputs = [path for given in options.inputs for path in expanded(given)]
    if request.beside and len(inputs) > 1:
        raise InputError(request.beside[0].path, "it can be joined to one input, but there are several")

    if options.events and len(inputs) > 1:
        raise InputError(options.events, "a team's record belongs to one case, so give only one input with it")

    def remark(path: Path, remarks: list[str]) -> None:
        with tqdm.external_write_mode(sys.stderr):
            tell(path, remarks)

    with progress_bar("Analysing", keep=True) as progress:
        for error in analyze_all(inputs, options.out, methods, request, options.jobs, progress, scope, remark):
            tqdm.write(f"cprscope: {error}", file=sys.stderr)
            failed = True
    return BAD_INPUT if failed else 0


def expanded(given: Path) -> list[Path]:
    """The paths that match a pattern, or else the path as given. Windows' shells leave patterns to the program."""
    is_pattern = any(mark in str(given) for mark in "*?") and not os.path.lexists(given)
    found = sorted(glob.glob(str(given).replace("[", "[[]"))) if is_pattern else []  # noqa: PTH207 - it may be absolute
    return [*map(Path, found)] or [given]
