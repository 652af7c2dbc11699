"""`cprscope drill`: runs a drill."""

import argparse

from app.cli import BAD_INPUT, complain
from app.cli.monitor import add_device_options, setups_from
from app.cli.options import AddParser, add_method_options, add_window_options
from app.cli.screen import has_display, show
from app.drills.styles import RESCUERS


def add_parser(add: AddParser) -> None:
    parser = add("drill", help="run a drill", description="Run a drill, on a sensor or else on the C key.")
    parser.add_argument("drill", nargs="?", metavar="NAME_OR_FILE")
    parser.add_argument("--list", action="store_true", help="list the drills")
    parser.add_argument("--rescuer", choices=RESCUERS, help="put a simulated rescuer in the trainee's place")
    parser.add_argument("--trainee", default="", metavar="NAME", help="whose history the result goes into")
    parser.add_argument("--exam", action="store_true", help="hide all feedback until the end")
    add_device_options(parser)
    add_method_options(parser)
    add_window_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from app.drills.drill_file import load_drill
    from app.monitor.sources import drill_source

    if options.list or not options.drill:
        return _list()
    drill = load_drill(options.drill)
    if options.rescuer and drill.hands == "mechanical":
        complain("a machine does the compressions in this drill, so --rescuer changes nothing")
    source = drill_source(drill, setups_from(options.devices), options.rescuer, options.trainee, options.exam)
    if options.duration is None and not has_display():
        options.duration = source.scenario.left_s + 60  # it closes when the drill ends
    return show(source, options)


def _list() -> int:
    from app.drills.drill_file import all_drills
    from devices.home import home

    drills, errors = all_drills()
    width = max(len(drill.name) for drill in drills)
    print(*(f"{drill.name:{width}}  {drill.description or drill.title}" for drill in drills), sep="\n")
    print(f"\nAdd your own in {home() / 'drills'}")
    for error in errors:
        complain(error)
    return BAD_INPUT if errors else 0
