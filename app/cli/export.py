"""`cprscope export`: converts a recording."""

import argparse
from pathlib import Path

from app.cli import tell
from app.cli.options import AddParser, add_import_options, add_method_options, add_stretch_options, request_from
from app.cli.progress import progress_bar


def add_parser(add: AddParser) -> None:
    parser = add("export", help="convert a recording", description="Write raw and cleaned signals, and events.")
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--out", type=Path, required=True, metavar="OUT.edf|.csv|.hea")
    parser.add_argument("--overwrite", action="store_true", help="replace a file of that name")
    parser.add_argument("--no-start-time", action="store_true", help="leave out the date and the time of day")
    add_stretch_options(parser)
    add_import_options(parser)
    add_method_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from app.resuscitation.spans import Span
    from app.review.case import Case
    from app.review.export import check_target, export

    check_target(options.out, options.overwrite)
    with progress_bar("Reading") as progress:
        case = Case(options.file, request_from(options, progress))
    tell(options.file, case.recording.remarks)
    span = Span(options.start_s, options.stop_s)
    with progress_bar("Exporting") as progress:
        export(
            case, options.out, options.filter or "auto", options.overwrite, progress, not options.no_start_time, span
        )
    return 0
