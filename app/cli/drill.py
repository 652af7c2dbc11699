"""`cprscope drill`: runs a drill."""

import argparse
from functools import partial
from pathlib import Path

from app.cli import BAD_INPUT, complain
from app.cli.monitor import add_sensor_options, setups_from
from app.cli.options import AddParser, add_method_options, add_window_options, number
from app.cli.screen import has_display, show, show_with_phone
from app.drills.styles import RESCUERS
from app.resuscitation.algorithm import editions, load_algorithm
from devices.care import Role
from devices.errors import InputError
from devices.events import Mode

WAIT_S = 600.0  # off screen, for a phone to join


def add_parser(add: AddParser) -> None:
    parser = add("drill", help="run a drill", description="Run a drill, on a sensor or else on the C key.")
    parser.add_argument("drill", nargs="?", metavar="NAME_OR_FILE")
    parser.add_argument("--list", action="store_true", help="list the drills")
    parser.add_argument("--rescuer", choices=RESCUERS, help="put a simulated rescuer in the trainee's place")
    parser.add_argument("--trainee", default="", metavar="NAME", help="whose history the result goes into")
    parser.add_argument("--assessor", metavar="NAME", help="who judges it (default: the window's setting)")
    parser.add_argument(
        "--role",
        type=_role,
        action="append",
        default=[],
        metavar="ROLE=NAME",
        help=f"who has a role at the start; repeat it for any of {', '.join(Role)}",
    )
    parser.add_argument("--exam", action="store_true", help="hide all feedback until the end")
    parser.add_argument(
        "--algorithm",
        metavar="NAME_OR_FILE",
        help=f"{', '.join(editions())}, or a centre's own (default: the window's setting)",
    )
    parser.add_argument("--script", type=Path, metavar="FILE.csv", help="play a team's actions from a file")
    parser.add_argument("--speed", type=number(0.05, 100), default=1.0, metavar="X", help="with --script or --rescuer")
    parser.add_argument(
        "--seed", type=number(0, 2**31, int), metavar="N", help="the patient's luck (default: average for a script)"
    )
    add_sensor_options(parser)
    add_method_options(parser)
    add_window_options(parser)
    parser.set_defaults(run=run)


def _role(text: str) -> tuple[Role, str]:
    role, _, name = text.partition("=")
    if role.strip().lower() not in list(Role) or not name.strip():
        raise argparse.ArgumentTypeError(f"write it as in leader=Ada; the roles are {', '.join(Role)}")
    return Role(role.strip().lower()), name


def run(options: argparse.Namespace) -> int:
    from app.drills.drill_file import load_drill
    from app.drills.script import read_script
    from app.monitor.drill_source import Play
    from app.monitor.sources import drill_source
    from app.records.learners import tidy
    from app.settings import load_settings

    if options.list or not options.drill:
        return _list()
    drill = load_drill(options.drill)
    script = read_script(options.script) if options.script else None
    if options.speed != 1 and not (script or options.rescuer):
        raise InputError("--speed", "it needs --script or --rescuer, since a trainee works in real time")
    settings = load_settings()
    algorithm = options.algorithm or settings.algorithm
    load_algorithm(algorithm)  # to refuse a wrong name, or a mistake in a centre's file
    if options.role and drill.defibrillator is not Mode.MANUAL:
        raise InputError("--role", "only a drill with a manual defibrillator has a team with roles")
    team = [(role, tidy(name)) for role, name in dict(options.role).items()]
    play = Play(
        algorithm, script, options.speed, options.seed, assessor=options.assessor or settings.assessor, team=team
    )
    setups = setups_from(options.devices)
    if options.phone and (setups or script or options.rescuer):
        raise InputError("--phone", "a drill has one pair of hands, so leave out --serial, --script and --rescuer")
    if options.phone and drill.hands != "trainee":
        raise InputError("--phone", "no trainee compresses in this drill")
    source_on = partial(drill_source, drill, setups, options.rescuer, options.trainee, options.exam, play)
    if options.duration is None and not has_display():  # it closes when the drill ends
        options.duration = sum(phase.seconds for phase in drill.phases) / min(options.speed, 1) + WAIT_S
    return show_with_phone(source_on, options) if options.phone else show(source_on(), options)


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
