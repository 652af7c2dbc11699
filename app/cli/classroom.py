"""`cprscope class`: one drill for up to 24 trainees."""

import argparse
from contextlib import closing

from app.cli.monitor import add_device_options, setups_from
from app.cli.options import AddParser, add_listen_option, add_window_options, number
from app.cli.screen import launch_from, print_links
from devices.errors import InputError


def add_parser(add: AddParser) -> None:
    text = "Run a drill for up to 24 trainees, each on a phone or a board. It prints the links."
    parser = add("class", help="run a drill for a class, on their phones", description=text)
    parser.add_argument("drill", nargs="?", metavar="NAME_OR_FILE", help="default: compressions")
    parser.add_argument("--exam", action="store_true", help="hide all feedback until the end")
    parser.add_argument("--algorithm", metavar="NAME_OR_FILE", help="as for `drill`")
    parser.add_argument("--start-at", type=number(1, 24, int), metavar="N", help="start once so many have joined")
    add_listen_option(parser)
    add_device_options(parser)
    add_window_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from app.control.classroom import FIRST_DRILL, Classroom, why_not_for_a_class
    from app.drills.drill_file import load_drill
    from app.settings import load_settings
    from app.wording.units import follow_units

    drill = load_drill(options.drill or FIRST_DRILL)
    if why_not := why_not_for_a_class(drill):
        raise InputError(drill.name, why_not)
    if options.record:
        raise InputError(options.record, "a class has a session for each trainee, so they go into the library")
    setups = setups_from(options.devices)
    launch = launch_from(options, "class")
    from app.ui.application import run_class

    settings = load_settings()
    follow_units(settings)
    settings.exam = options.exam
    settings.algorithm = options.algorithm or settings.algorithm
    with closing(Classroom(drill, settings, options.listen, settings.record and not launch.no_record)) as classroom:
        classroom.is_muted = launch.mute
        classroom.starts_at = options.start_at
        for setup in setups:
            classroom.add_board(setup)
        print_links(classroom.server, with_remote=True)
        return run_class(classroom, launch)
