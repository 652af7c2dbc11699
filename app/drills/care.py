"""The treatment of a drill's patient beyond CPR and shocks, as it runs: doses, procedures, sensors and questions."""

import copy
import math
from collections.abc import Callable, Sequence

from app.drills.drill_file import Drill
from app.drills.journal import Journal
from app.drills.phase import DrillPhase
from app.resuscitation.conditions import Conditions
from app.resuscitation.doses import ARREST_DOSE_FROM, dose_aim, with_their_equals
from app.resuscitation.indications import ANTIARRHYTHMICS
from app.resuscitation.picture import Picture
from app.resuscitation.situation import CareState, Discovery, News
from devices.care import ACCESSES, TASKS, Drug, Enquiry, Milestone, Probe, Procedure, Task
from devices.events import OFF, Action
from devices.simulator.arrest import Arrest
from devices.simulator.bedside import Bedside
from devices.simulator.body import Body, Support
from devices.simulator.causes import NO_CAUSE
from devices.simulator.drugs import MEDICINES, Dose, dose_from
from devices.simulator.therapy import WORKING_SHARE, Pacer, Remedy, Therapy
from devices.simulator.vitals import MODEL, Vital
from dsp.signals import Samples

LOGGED_EVERY_S = 5.0
NOT_DURING_CPR = (Enquiry.ECG, Procedure.CATH_LAB)
SIGNS_GONE_FROM = 0.5  # of the relief from the cause


class Care:
    """Owns the patient's heart and body, and logs what is done to them and how they answer.

    In a drill without vital signs it rests, unless a script gives a drug or paces.
    """

    def __init__(
        self,
        drill: Drill,
        conditions: Conditions,
        arrest: Arrest,
        good_depth_mm: float,
        journal: Journal,
    ) -> None:
        self.arrest = arrest
        self.body = Body(conditions.group, Therapy(conditions.patients_cause, conditions.weight_kg))
        self.bedside = Bedside(good_depth_mm)
        self.is_active = drill.has_vitals
        self.milestones: set[Milestone] = set()  # that hold now
        self._drill = drill
        self._conditions = conditions
        self._journal = journal
        self._doses: list[tuple[float, Dose]] = []
        self._found: list[Discovery] = []
        self._awaited: dict[Enquiry, float] = {}
        self._lacked: set[Milestone] = set()  # which count only once the patient has been without them
        self._logged: Picture | None = None
        self._doses_needed = 1
        if drill.temperature_c is not None:
            self.body.state(Vital.TEMPERATURE, drill.temperature_c)
        for name in drill.attached:
            self._carry_out(TASKS[name])

    @property
    def time_s(self) -> float:
        return self._journal.time_s

    @property
    def therapy(self) -> Therapy:
        return self.body.therapy

    @property
    def needs_cpr(self) -> bool:
        return self.body.needs_cpr

    @property
    def picture(self) -> Picture:
        body = self.body
        flags = (body.has_pulse, self.needs_cpr, body.is_unstable, body.is_slow, body.is_fast, body.needs_breaths)
        return Picture(self.time_s, body.vitals, body.rhythm, *flags)

    @property
    def state(self) -> CareState:
        return CareState(
            self.picture,
            self.body.has_capture,
            self.therapy.is_cause_treated,
            frozenset((*self.bedside.attached, *self.therapy.procedures)),
            self.bedside.cuff,
            tuple(self._doses),
            tuple(Dose(*one) for one in self.therapy.infusions.items()),
            tuple(self._found),
            tuple(self._awaited),
        )

    @property
    def lasting(self) -> set[str]:
        """The steps that hold now, whenever they were taken."""
        return with_their_equals({*self.bedside.attached, *self.therapy.procedures, *self.milestones})

    @property
    def has_access(self) -> bool:
        return not self.therapy.procedures.isdisjoint(ACCESSES)

    @property
    def has_recovered(self) -> bool:
        """Whether the cause has been treated, and good CPR has gone on for long enough since."""
        return bool(self.therapy.good_cpr_s >= MODEL["cause"]["good_cpr_s"])

    def doses_of(self, drug: Drug) -> list[tuple[float, Dose]]:
        return [(time_s, dose) for time_s, dose in self._doses if dose.drug is drug]

    def right_dose(self, drug: Drug) -> Dose:
        aim = dose_aim(drug, self._conditions, len(self.doses_of(drug)), self.needs_cpr)
        return Dose(drug, float(f"{aim.usual:.3g}"))

    def saved(self) -> Callable[[], None]:
        """Returns a function that puts the patient and their treatment back as they are now."""
        kept = copy.deepcopy((self.arrest, self.body, self._doses, self._found, self._lacked))

        def restore() -> None:
            self.arrest, self.body, self._doses, self._found, self._lacked = copy.deepcopy(kept)
            self._awaited.clear()

        return restore

    def begin(self, phase: DrillPhase, is_first: bool) -> None:
        body = self.body
        body.follow_heart(self.arrest.rhythm, self.arrest.has_pulse, is_new=phase.rhythm is not None)
        for vital, value in phase.vitals.items():
            body.state(vital, value, phase.over_s)
        body.stated_consciousness = phase.consciousness
        body.has_symptoms = phase.unstable
        body.capture_ma = phase.capture_ma or body.capture_ma
        self.therapy.resists = phase.resists
        self._doses_needed = phase.doses
        if is_first:
            body.settle()

    def follow(self, needs_cpr: bool) -> None:
        """Takes in any change of the rhythm or the pulse, and logs how the patient is if that is due."""
        self.body.needs_cpr = needs_cpr
        if not self.is_active:
            return
        if (self.arrest.rhythm, self.arrest.has_pulse) != (self.body.rhythm, self.body.has_pulse):
            self.body.follow_heart(self.arrest.rhythm, self.arrest.has_pulse)
        self.body.catch_up()
        last = self._logged
        if not last or self.time_s >= last.time_s + LOGGED_EVERY_S or self.picture.kind != last.kind:
            self.log_picture()

    def log_picture(self) -> None:
        if self._drill.has_vitals:
            self._logged = self.picture
            self._journal.log(self._logged.as_event())

    def wake(self) -> None:
        """Starts the body of a drill that has no vital signs."""
        if not self.is_active:
            self.is_active = True
            self.body.follow_heart(self.arrest.rhythm, self.arrest.has_pulse)
            self.body.settle()

    def do(self, action: Action, detail: str) -> None:
        """Gives a dose, takes on a task, or sets the pacer. The detail must be one that can be read."""
        self.wake()
        if action is Action.PACE:
            self.therapy.pacer = Pacer.from_text(detail)
            self._report(action, str(self.therapy.pacer or OFF))
        elif action is Action.TASK:
            self._take_on(TASKS[detail])
        elif self._drill.has_vitals and not self.has_access:
            self._journal.tell(News.NO_ACCESS)
        else:
            self._give(dose_from(detail or action, self._conditions.weight_kg))

    def step(self, duration_s: float, support: Support) -> bool:
        """Lets a short time pass, and returns whether a treatment has just ended a fast rhythm."""
        remedies = self.therapy.step(duration_s, support.flow, support.breaths_per_min > 0)
        is_converted = any(map(self._converts, remedies))
        if is_converted:
            self.arrest.set_rhythm("sinus", has_pulse=True)
            self._journal.deed(Action.REACHED, Milestone.CONVERTED)
        self.body.follow_heart(self.arrest.rhythm, self.arrest.has_pulse)
        self.body.step(duration_s, support)
        self._follow_milestones(support)
        self._answer_enquiries()
        return is_converted

    def sense(self, chest_mm: Samples, beats_s: Sequence[float]) -> None:
        if reading := self.bedside.step(chest_mm, beats_s, self.body.vitals, self.body.has_pulse):
            is_read = math.isfinite(reading.systolic_mmhg)
            self._journal.deed(
                Action.CUFF_READ, f"{reading.systolic_mmhg:g} {reading.diastolic_mmhg:g}" if is_read else ""
            )

    def _give(self, dose: Dose) -> None:
        right = self.right_dose(dose.drug)
        dose = right if math.isnan(dose.amount) else dose
        is_full = dose.amount >= ARREST_DOSE_FROM * right.amount
        action = Action.GIVE
        if dose.drug is Drug.ADRENALINE and is_full:
            action = Action.ADRENALINE
        elif dose.drug in ANTIARRHYTHMICS and is_full:
            action = Action.AMIODARONE if self.needs_cpr else Action.GIVE
            self.arrest.had_amiodarone = True
        self._report(action, str(dose))
        self._doses.append((self.time_s, dose))
        self.therapy.give(dose)

    def _take_on(self, task: Task) -> None:
        if task in NOT_DURING_CPR and self.needs_cpr:
            self._journal.tell(News.NOT_DURING_CPR)
        elif task is Probe.CUFF or task not in {*self.bedside.attached, *self.therapy.procedures, *self._awaited}:
            self._report(Action.TASK, task)
            self._carry_out(task)

    def _carry_out(self, task: Task) -> None:
        if isinstance(task, Probe):
            self.bedside.attach(task)
        elif isinstance(task, Enquiry):
            self._awaited[task] = self.time_s + MODEL["enquiry_takes_s"][task]
        else:
            self.therapy.carry_out(task)
            self.arrest.has_moved_pads = Procedure.MOVE_PADS in self.therapy.procedures

    def _converts(self, remedy: Remedy) -> bool:
        is_enough = isinstance(remedy.name, Procedure) or len(self.doses_of(remedy.name)) >= self._doses_needed
        is_too_sick = remedy.name in ANTIARRHYTHMICS and self.body.is_unstable
        return self.arrest.has_pulse and self.arrest.rhythm in remedy.rhythms and is_enough and not is_too_sick

    def _follow_milestones(self, support: Support) -> None:
        body = self.body
        mended = {
            Milestone.STABLE: not body.is_unstable,
            Milestone.OXYGENATED: round(body.vitals.spo2_percent) >= MODEL["oxygenated_from_percent"],
        }
        self._lacked |= {milestone for milestone, holds in mended.items() if not holds}
        is_alive = body.has_pulse and not self.needs_cpr
        holding = {
            Milestone.INFUSION: self._is_infusion_working(),
            Milestone.PACING: self.therapy.pacer is not None,
            Milestone.CAPTURE: body.has_capture,
            Milestone.BREATHS: support.breaths_per_min > 0,
            Milestone.CAUSE_TREATED: self.therapy.is_cause_treated,
            **{milestone: holds and is_alive and milestone in self._lacked for milestone, holds in mended.items()},
        }
        for milestone, holds in holding.items():
            if holds != (milestone in self.milestones):
                self.milestones ^= {milestone}
                self._journal.deed(Action.REACHED if holds else Action.LOST, milestone)

    def _is_infusion_working(self) -> bool:
        return not self.body.is_fast and any(
            amount >= WORKING_SHARE * MEDICINES[drug].amounts(self._conditions.weight_kg)[0]
            for drug, amount in self.therapy.infusions.items()
            if drug not in self.therapy.resists and (self.body.is_slow or MEDICINES[drug].restores)
        )

    def _answer_enquiries(self) -> None:
        for enquiry in [one for one, due_s in self._awaited.items() if self.time_s >= due_s]:
            del self._awaited[enquiry]
            sign = self._drill.findings[enquiry] or self.therapy.cause.signs[enquiry]
            if self.therapy.relief > SIGNS_GONE_FROM and enquiry in self.therapy.cause.mends:
                sign = NO_CAUSE.signs[enquiry]
            self._found.append(Discovery(enquiry, self.picture, sign))
            self._journal.tell(News.FOUND, self._found[-1])

    def _report(self, action: Action, detail: str) -> None:
        """Logs a deed, after how the patient was before it, and tells the team that it is done."""
        self.log_picture()
        self._journal.tell(News.DONE, self._journal.deed(action, detail))
