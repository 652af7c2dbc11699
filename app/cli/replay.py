"""`cprscope replay`: plays a recording on the monitor."""

import argparse
from pathlib import Path

from app.cli import tell
from app.cli.options import AddParser, add_import_options, add_method_options, add_window_options, number, request_from
from app.cli.progress import progress_bar
from app.cli.screen import show


def add_parser(add: AddParser) -> None:
    parser = add("replay", help="play a recording on the monitor", description="Play a recording on the monitor.")
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--speed", type=number(0.05, 100), default=1.0, metavar="X", help="times real time")
    parser.add_argument("--start", type=number(0), default=0.0, metavar="S", help="seconds into the recording")
    add_import_options(parser)
    add_method_options(parser)
    add_window_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from app.monitor.sources import replay_source

    with progress_bar("Reading") as progress:
        source = replay_source(options.file, options.speed, options.start, request_from(options, progress))
    tell(options.file, source.case.recording.remarks)
    return show(source, options)
