"""What the team's controls show of a patient with vital signs. It holds no hidden truth."""

from collections.abc import Sequence
from typing import NamedTuple

from app.control.host import HasSession
from app.drills.scenario import Scenario
from app.resuscitation.situation import CareState, Situation
from app.wording.care import TITLES, dose_text, found_text
from app.wording.figures import clock_text
from devices.care import Enquiry, Probe, Procedure, Task
from devices.events import OFF, Action
from devices.simulator.drugs import Dose
from devices.simulator.therapy import PACING_MA, PACING_PER_MIN, Pacer

FIRST_PACER = Pacer(70, 0)  # as a real one starts
PACER_STEP = 10  # of the rate, and of the current


class TreatingState(NamedTuple):
    """The pacer's dials, what cannot be done a second time, and the team's notes."""

    pacer: Pacer
    is_pacing: bool
    spent: frozenset[Task]
    has_cuff: bool
    infusions: Sequence[Dose]
    weight_kg: float | None  # of a child
    notes: Sequence[tuple[str, str]]  # each with its time, or else a heading


class PacerDials:
    """The pacer's switch and dials, which every screen shares. The dials keep their places while it is off."""

    def __init__(self, host: HasSession) -> None:
        self._host = host
        self._kept: tuple[Scenario | None, Pacer] = (None, FIRST_PACER)

    @property
    def _scenario(self) -> Scenario | None:
        scenario = self._host.session.abilities.scenario
        return scenario if scenario and scenario.drill.offers(Action.PACE) else None

    def setting(self) -> Pacer:
        scenario = self._scenario
        if scenario and (pacer := scenario.situation.pacer):
            self._kept = (scenario, pacer)
        return self._kept[1] if self._kept[0] is scenario else FIRST_PACER

    def switch(self) -> None:
        if scenario := self._scenario:
            scenario.do(Action.PACE, OFF if scenario.situation.pacer else str(self.setting()))

    def turn(self, rate_steps: int, current_steps: int) -> None:
        before = self.setting()
        after = Pacer(
            min(max(before.rate_per_min + PACER_STEP * rate_steps, PACING_PER_MIN[0]), PACING_PER_MIN[1]),
            min(max(before.current_ma + PACER_STEP * current_steps, PACING_MA[0]), PACING_MA[1]),
        )
        if (scenario := self._scenario) and after != before:
            self._kept = (scenario, after)
            if scenario.situation.pacer:
                scenario.do(Action.PACE, str(after))


def treating_state(scenario: Scenario, situation: Situation, dials: Pacer) -> TreatingState | None:
    """None in a drill without vital signs. `dials` are the pacer's while it is off."""
    if not (care := situation.care):
        return None
    return TreatingState(
        pacer=situation.pacer or dials,
        is_pacing=situation.pacer is not None,
        spent=(care.done | set(care.awaited)) - {Probe.CUFF},
        has_cuff=Probe.CUFF in care.done,
        infusions=care.infusions,
        weight_kg=scenario.conditions.weight_kg,
        notes=_notes(care),
    )


def _notes(care: CareState) -> list[tuple[str, str]]:
    """What holds now, and then the doses and the answers, the newest first."""
    standing = {
        "Awaited": [TITLES[one] for one in Enquiry if one in care.awaited],
        "Running": [dose_text(dose) for dose in care.infusions],
        "Done": [TITLES[one] for one in Procedure if one in care.done],
    }
    timed = [(time_s, dose_text(dose)) for time_s, dose in care.doses]
    timed += [(found.picture.time_s, found_text(found)) for found in care.found]
    return [
        *((heading, "; ".join(things)) for heading, things in standing.items() if things),
        *((clock_text(time_s), text) for time_s, text in sorted(timed, reverse=True)),
    ]
