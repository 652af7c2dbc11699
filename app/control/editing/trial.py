"""Plays a draft on the monitor."""

from weakref import WeakSet

from app.control.controller import Controller
from app.drills.drill_file import Drill
from app.monitor.drill_source import Play
from app.monitor.session import MonitorSession
from app.monitor.sources import drill_source
from app.resuscitation.algorithm import load_algorithm

_tries: WeakSet[MonitorSession] = WeakSet()


def try_out(controller: Controller, drill: Drill, speed: float = 1.0) -> None:
    """The simulated team plays it, and its session is not kept. Raises InputError for a mistake in the algorithm."""
    algorithm = controller.settings.algorithm
    load_algorithm(algorithm)
    controller.play(drill_source(drill, [], "good", play=Play(algorithm, speed=speed)), is_kept=False)
    _tries.add(controller.session)


def is_a_try(session: MonitorSession) -> bool:
    return session in _tries
