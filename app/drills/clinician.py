"""What a simulated team does for a patient with vital signs, besides CPR and its shocks."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from app.drills.player import TASKS_OF, Move
from app.drills.scenario import Scenario
from app.resuscitation.breaths import Known
from app.resuscitation.indications import Fit, fit_of
from app.resuscitation.picture import Picture
from devices.care import TASKS, Drug, Enquiry, Milestone, Probe, Procedure
from devices.events import OFF, Action
from devices.simulator.therapy import PACING_MA, Pacer
from devices.simulator.vitals import MODEL, Consciousness

BETWEEN_MOVES_S = 3.0
FIRST_PACING = Pacer(70, 40)
RAISED_BY_MA = 10
MARGIN = 1.1  # over the current that captures
SEDATED_FOR_S = 600.0
WORKS_WITHIN_S: dict[str, float] = {  # before the team goes on to the next thing
    Procedure.VAGAL: 15,
    Drug.ADENOSINE: 40,
    Drug.AMIODARONE: 120,
    Drug.ATROPINE: 45,
    Drug.MIDAZOLAM: 15,
    Drug.FLUID: 60,
    Enquiry.EXAMINATION: 6,
    Enquiry.ULTRASOUND: 15,
    Enquiry.BLOOD_GAS: 35,
}
FOR_MILESTONES: dict[str, str] = {
    Milestone.SEDATION: Drug.MIDAZOLAM,
    Milestone.VOLUME: Drug.FLUID,
    Milestone.INFUSION: Drug.ADRENALINE_INFUSION,
    Milestone.BREATHS: Procedure.BAG,
    Milestone.OXYGENATED: Procedure.OXYGEN,
}


class Wish(NamedTuple):
    """A move to make. None is to wait, and do nothing that comes after it."""

    move: Move | None
    detail: str = ""


WAIT = Wish(None)


class Clinician:
    """Chooses one move every few seconds: the first that is still wanted, in the order of the algorithms."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._care = scenario.care
        self._free_s = BETWEEN_MOVES_S
        self._done_s: dict[str, list[float]] = {name: [-math.inf] for name in scenario.drill.attached}
        self._captured_ma = math.inf

    def next_move(self) -> Wish:
        time_s = self._scenario.time_s
        if time_s < self._free_s or self._scenario.is_feeling:
            return WAIT
        self._free_s = time_s + BETWEEN_MOVES_S
        picture = self._care.picture
        wish = next(self._in_arrest() if picture.needs_cpr else self._with_a_pulse(picture), WAIT)
        if wish.move:
            self._done_s.setdefault(wish.detail or wish.move, []).append(time_s)
        return wish

    def _in_arrest(self) -> Iterator[Wish]:
        if self._care.therapy.pacer:
            yield Wish(Move.PACE, OFF)
        yield from self._once(Procedure.ACCESS, Procedure.OXYGEN)
        if not self._scenario.conditions.patients_cause.is_treated_after_rosc:
            yield from self._for_the_cause()
        steps = (step for step in self._scenario.drill.care_steps if step not in (Enquiry.ECG, Procedure.CATH_LAB))
        yield from self._once(*(step for step in steps if step in TASKS))

    def _with_a_pulse(self, picture: Picture) -> Iterator[Wish]:
        scenario = self._scenario
        is_hypoxic = round(picture.vitals.spo2_percent) < MODEL["oxygenated_from_percent"]
        yield from self._once(Probe.OXIMETER, *[Procedure.OXYGEN] * is_hypoxic)
        is_childs_bradycardia = picture.is_slow and scenario.conditions.group != "adult"
        if (picture.needs_breaths or is_childs_bradycardia) and Milestone.BREATHS not in self._care.milestones:
            if scenario.course.breath_log.known is not Known.NOT:
                yield Wish(Move.VENTILATE, f"{scenario.conditions.breath_aims.per_min.middle // 1:g}")
            yield from self._once(Procedure.BAG)
        yield from self._once(Probe.CUFF, Enquiry.EXAMINATION, Procedure.ACCESS)
        yield from self._once(*(step for step in scenario.drill.care_steps if isinstance(step, Probe | Enquiry)))
        if picture.is_fast:
            yield from self._for_tachycardia(picture)
        elif picture.is_slow and not is_childs_bradycardia:
            yield from self._for_bradycardia(picture)
        yield from self._for_the_cause()
        if picture.is_unstable and not (picture.is_slow or picture.is_fast):
            yield from self._tried(Drug.FLUID, times=2)
            yield from self._once(Drug.ADRENALINE_INFUSION)
        yield from self._once(*(FOR_MILESTONES.get(step, step) for step in scenario.drill.care_steps))
        asked = (
            step for branch in scenario.phase.branches for step in branch.done if isinstance(step, Probe | Enquiry)
        )
        yield from (_wish_for(step) for step in asked if step not in scenario.itinerary.done)
        has_felt = self._done_s.get(Move.PULSE_CHECK) or scenario.moment.compression
        if Action.PULSE_CHECK in scenario.drill.steps and not has_felt:
            yield Wish(Move.PULSE_CHECK)

    def _for_the_cause(self) -> Iterator[Wish]:
        if self._scenario.drill.treats_cause and not self._care.therapy.is_cause_treated:
            for enquiry in (Enquiry.HISTORY, Enquiry.EXAMINATION, Enquiry.ULTRASOUND, Enquiry.BLOOD_GAS):
                yield from self._tried(enquiry)
            yield from self._once(*(FOR_MILESTONES.get(one, one) for one in self._care.therapy.cause.treated_by[0]))

    def _for_tachycardia(self, picture: Picture) -> Iterator[Wish]:
        scenario = self._scenario
        if not picture.is_unstable and picture.rhythm == "svt":
            yield from self._tried(Procedure.VAGAL)
            yield from self._tried(Drug.ADENOSINE, times=len(scenario.algorithm.adenosine_mg))
        elif not picture.is_unstable and picture.rhythm == "vt":
            yield from self._tried(Drug.AMIODARONE)
        elif picture.rhythm == "torsades":
            yield from self._once(Drug.MAGNESIUM)
        if picture.is_unstable or picture.rhythm != "af" or scenario.phase.until_converted:
            yield from self._sedate(picture)
            if picture.rhythm != "torsades" and not scenario.situation.is_synchronised:
                yield Wish(Move.SYNC)
            if scenario.right_energy_j != scenario.defibrillator.energy_j:
                yield Wish(Move.ENERGY, f"{scenario.right_energy_j:g}")
            defibrillator = scenario.defibrillator
            yield Wish(Move.SHOCK if defibrillator.is_charged else None if defibrillator.is_charging else Move.CHARGE)

    def _for_bradycardia(self, picture: Picture) -> Iterator[Wish]:
        pacer = self._care.therapy.pacer
        if not pacer and picture.is_unstable:
            if fit_of(Drug.ATROPINE, picture, self._scenario.conditions) is Fit.NEXT_STEP:
                yield from self._tried(Drug.ATROPINE)
            yield from self._sedate(picture)
            yield Wish(Move.PACE, str(FIRST_PACING))
        elif pacer and not self._care.body.has_capture:
            self._captured_ma = math.inf
            if pacer.current_ma >= PACING_MA[1]:
                yield from self._once(Drug.ADRENALINE_INFUSION)
            else:
                yield Wish(
                    Move.PACE, str(pacer._replace(current_ma=min(pacer.current_ma + RAISED_BY_MA, PACING_MA[1])))
                )
        elif pacer and math.isinf(self._captured_ma):
            self._captured_ma = pacer.current_ma
            self._done_s.pop(Probe.CUFF, None)  # so that it is measured again
            yield Wish(Move.PACE, str(pacer._replace(current_ma=min(round(MARGIN * pacer.current_ma), PACING_MA[1]))))

    def _sedate(self, picture: Picture) -> Iterator[Wish]:
        last_s = max(self._done_s.get(Drug.MIDAZOLAM, ()), default=-math.inf)
        if self._scenario.time_s - last_s > SEDATED_FOR_S:
            self._done_s.pop(Drug.MIDAZOLAM, None)
        if picture.vitals.consciousness is not Consciousness.UNRESPONSIVE:
            yield from self._tried(Drug.MIDAZOLAM)

    def _tried(self, name: str, times: int = 1) -> Iterator[Wish]:
        """Does it so many times, and after each waits for it to work."""
        done_s = self._done_s.get(name, [])
        if done_s and self._scenario.time_s < done_s[-1] + WORKS_WITHIN_S.get(name, 0):
            yield WAIT
        elif len(done_s) < times:
            yield _wish_for(name)

    def _once(self, *names: str) -> Iterator[Wish]:
        return (_wish_for(name) for name in names if name not in self._done_s and (name in TASKS or name in list(Drug)))


def _wish_for(name: str) -> Wish:
    move = next((move for move, kind in TASKS_OF.items() if isinstance(TASKS.get(name), kind)), Move.GIVE)
    return Wish(move, str(name))
