"""`cprscope report`: the debrief as a PDF."""

import argparse
import os
import sys
from pathlib import Path

from app.cli import tell
from app.cli.options import (
    AddParser,
    add_import_options,
    add_method_options,
    add_scope_options,
    methods_from,
    request_from,
)
from app.cli.progress import progress_bar
from devices.errors import InputError


def add_parser(add: AddParser) -> None:
    parser = add(
        "report", help="write the debrief as a PDF", description="Write the debrief of a session or recording as a PDF."
    )
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--out", type=Path, required=True, metavar="REPORT.pdf")
    parser.add_argument("--overwrite", action="store_true", help="replace a file of that name")
    parser.add_argument("--anonymous", action="store_true", help="leave out all that identifies anybody")
    add_import_options(parser)
    add_method_options(parser)
    add_scope_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from PyQt6.QtGui import QGuiApplication

    from app.review.case import Case
    from app.review.debrief import debrief
    from app.review.scope import Scope
    from app.settings import load_settings
    from app.ui.debrief.contents import contents
    from app.ui.debrief.pdf import write_pdf
    from app.wording.units import follow_units

    if options.out.suffix.lower() != ".pdf":
        raise InputError(options.out, "its name must end in .pdf")
    if os.path.exists(options.out) and not options.overwrite:  # noqa: PTH110 - it never raises
        raise InputError(options.out, "it exists already; choose another name, or give --overwrite")
    with progress_bar("Reading") as progress:
        case = Case(options.file, request_from(options, progress))
    if options.anonymous and "drill" in case.facts:
        raise InputError(options.file, "a drill's report names its trainee and its assessor, so it cannot be anonymous")
    scope = Scope(options.guideline, options.onset_s, options.end_s, events_file=options.events)
    with progress_bar("Analysing") as progress:
        found = debrief(case, progress, methods_from(options), scope)
    tell(options.file, found.remarks)
    no_display = ["-platform", "offscreen"] if sys.platform == "linux" else []
    _fonts: object = QGuiApplication.instance() or QGuiApplication(["cprscope", *no_display])
    follow_units(load_settings())
    write_pdf(contents(found, options.anonymous), options.out)
    return 0
