"""What becomes of a drill's patient: by its phases, by what the team brings about, and by the instructor's word."""

import math
from collections.abc import Callable, Sequence

from app.drills.care import Care
from app.drills.drill_file import Drill, DrillPhase
from app.drills.itinerary import Itinerary
from app.drills.journal import Journal
from app.resuscitation.guidelines import LONGEST_PAUSE_S, guideline_named
from app.resuscitation.moment import Moment
from devices.care import Milestone
from devices.events import (
    NO_ANSWER,
    Action,
    Answer,
    CprCall,
    EventKind,
    ShockOutcome,
)
from devices.simulator.arrest import SPENT
from devices.simulator.rhythms import NEVER_A_PULSE, PULSELESS

SHOW_ANSWER_S = 3.0
ROUNDING_S = 1e-6  # by which a sum of short stretches may fall short of a phase's end
LONGEST_UNPLANNED_S = 900.0  # of an arrest that the drill does not have
LONGEST_UNFELT_S = 150.0  # from the shock that ends such an arrest; then the patient stirs
UNSEEN_S = 1.0
LONGEST_UNSEEN_S = 30.0


class Plot:
    """Takes the patient from phase to phase, and says whether they need CPR. `on_change` follows each new phase."""

    def __init__(self, drill: Drill, phases: Sequence[DrillPhase], care: Care, journal: Journal) -> None:
        self.itinerary = Itinerary(phases)
        self.is_over = False
        self.answer: Answer | None = None
        self.last_wrong: Answer | None = None
        self.on_change: Callable[[], None] = lambda: None
        self._drill = drill
        self._is_child_with_vitals = drill.has_vitals and guideline_named(drill.guideline).group != "adult"
        self._care = care
        self._journal = journal
        self._restorers: dict[int, Callable[[], None]] = {}  # of the patient, as each phase began
        self._found_pulse_s = math.inf
        self._stirs_s = -math.inf
        self._has_felt_pulse = False
        self._converted = False
        self._was_stopped = False
        self._was_revived = False
        journal.listeners.append(self.itinerary.note)

    @property
    def phase(self) -> DrillPhase:
        return self.itinerary.phase

    @property
    def cpr_wanted(self) -> bool:
        """Whether the patient needs CPR. The instructor may stop a heart that the file leaves beating, or wake one."""
        if self._care.arrest.has_pulse:
            seems_lifeless = self.phase.cpr or self._journal.time_s < self._stirs_s
            return seems_lifeless and not self._was_revived and self._journal.time_s <= self._found_pulse_s
        return self.phase.cpr or self._was_stopped

    @property
    def has_known_slow_pulse(self) -> bool:
        """Whether a child needs CPR for a pulse that the team knows of, and that is too slow."""
        body = self._care.body
        is_known = self._has_felt_pulse or (self.phase.cpr and self.phase.bp is not None)
        return self._is_child_with_vitals and is_known and body.has_pulse and body.is_slow and self.cpr_wanted

    def take_pulse_as_found(self, ends_cpr: bool) -> None:
        self._has_felt_pulse = True
        if ends_cpr:
            self._found_pulse_s = min(self._found_pulse_s, self._journal.time_s)
        if self.phase.until_pulse_check:
            self.itinerary.ends_s = self._journal.time_s

    def take_shock(self, outcome: ShockOutcome, had_pulse: bool) -> None:
        arrest = self._care.arrest
        if outcome is ShockOutcome.CONVERTED:
            arrest.has_pulse = had_pulse or self.phase.has_pulse
            if self._drill.has_vitals and not had_pulse:  # CPR goes on after any shock, until the pulse is felt
                self._stirs_s = self._journal.time_s + LONGEST_UNFELT_S
                self._was_revived = False
            self.take_as_converted()
        elif had_pulse and not arrest.has_pulse:
            self._was_stopped = True

    def step_back(self, number: int) -> float | None:
        """Begins an earlier phase again. Returns when it began before; None if it is not one that can be."""
        if number not in self.itinerary.seen or self._drill.is_quiz or self.is_over:
            return None
        began_s = self.itinerary.seen[number]
        self._journal.deed(Action.STEP_BACK, f"{began_s:.3f}")
        self._journal.tell(None)
        self.itinerary.forget_after(number)
        self._restorers[number]()
        self._found_pulse_s = math.inf
        self.begin(number)
        return began_s

    def set_rhythm(self, name: str) -> None:
        """With vital signs, the pulse stays as it is if the new rhythm allows that."""
        arrest = self._care.arrest
        arrest.set_rhythm(name, arrest.has_pulse if self._drill.has_vitals else self.phase.has_pulse, self._pulseless)
        self._was_stopped = not arrest.has_pulse

    def set_pulse(self, has_pulse: bool) -> None:
        arrest = self._care.arrest
        rhythm = "sinus" if has_pulse and arrest.rhythm in self._pulseless else arrest.rhythm
        arrest.set_rhythm(rhythm, has_pulse, self._pulseless)
        self._was_stopped = not has_pulse
        self._was_revived = has_pulse

    def take_as_converted(self) -> None:
        self._converted = True
        if self.phase.until_converted and not self._waits_for_cause():
            self.itinerary.ends_s = self._journal.time_s

    def judge(self, given: str) -> None:
        if self.phase.ask and self.phase.rhythm and not self.answer:
            self.answer = Answer(round(self._journal.time_s, 3), self.phase.rhythm, given)
            self.last_wrong = None if self.answer.is_right else self.answer
            self._journal.log(self.answer.as_event())
            self.itinerary.ends_s = self._journal.time_s + SHOW_ANSWER_S

    def has_recovered(self) -> bool:
        """Whether only standing by is left."""
        phases = (self.phase, *self.itinerary.later)
        if not self._care.arrest.has_pulse or (self._drill.has_vitals and self._care.body.is_unstable):
            return False
        if self._drill.has_vitals:
            return not (self.cpr_wanted or any(phase.cpr or phase.until_converted for phase in phases[1:]))
        return self._was_revived or not (self.cpr_wanted or self.phase.ask or any(p.cpr or p.ask for p in phases[1:]))

    def follow(self, duration_s: float, moment: Moment, lag_s: float) -> None:
        """Goes on to another phase if that is due. The samples trail the present by `lag_s`."""
        itinerary = self.itinerary
        if not self._care.arrest.has_pulse:
            self._found_pulse_s = math.inf
            self._has_felt_pulse = False
        if self.is_over:
            return
        is_unplanned = self._drill.has_vitals and self.phase.has_pulse and not self._care.arrest.has_pulse
        is_unfelt = self._care.arrest.has_pulse and self.cpr_wanted and not self.phase.cpr
        may_wait = itinerary.ends_s < itinerary.began_s + self.phase.seconds + LONGEST_UNPLANNED_S
        if (is_unplanned or is_unfelt) and may_wait:
            itinerary.ends_s += duration_s  # the phase waits, or the next would end the arrest by the clock
        elif (number := self._branch_due(moment)) is not None:
            self.begin(number)
        elif self._waits_for_cause() and self._care.has_recovered and not self._care.arrest.is_shockable:
            self.begin(itinerary.following)
        elif self._journal.time_s >= itinerary.ends_s - ROUNDING_S and not self._must_be_seen_first(moment, lag_s):
            self._go_on(is_lost=is_unplanned or self._waits_for_cause())

    def begin(self, number: int) -> None:
        if self.is_over:
            return
        if not 0 <= number < len(self.itinerary.phases):
            self._journal.note(EventKind.CPR, CprCall.OVER)
            self.is_over = True
            return
        is_first = not self.itinerary.seen
        if not self.phase.cpr:  # whatever was felt then, a collapse calls for CPR
            self._found_pulse_s = math.inf
        self.itinerary.begin(number, self._journal.time_s, self._care.lasting | ({Action.AIRWAY} & self.itinerary.done))
        phase = self.phase
        self.answer = None
        self._stirs_s = -math.inf
        self._converted = False
        self._was_stopped = False
        self._was_revived = False
        pulseless = NEVER_A_PULSE if phase.pulse or phase.bp else PULSELESS
        if phase.rhythm:
            self._care.arrest.set_rhythm(phase.rhythm, phase.has_pulse, pulseless)
            self._care.arrest.resists = phase.shocks - 1
        else:
            self._care.arrest.has_pulse = phase.has_pulse and self._care.arrest.rhythm not in pulseless
        self._care.begin(phase, is_first)
        if self._drill.has_vitals or phase.name:
            self._journal.deed(Action.PHASE, f"{number + 1} {phase.name}")
        self._restorers[number] = self._care.saved()
        self.on_change()

    @property
    def _pulseless(self) -> Sequence[str]:
        """The rhythms to which the instructor cannot give a pulse."""
        return NEVER_A_PULSE if self._drill.has_vitals else PULSELESS

    def _must_be_seen_first(self, moment: Moment, lag_s: float) -> bool:
        """Whether the next phase must wait, because it brings a collapse or a waking that nobody would see.

        Nobody sees one while the samples are held up, so it waits for them, or for the team.
        """
        later = self.itinerary.later
        if not later or lag_s < UNSEEN_S or self._journal.time_s > self.itinerary.ends_s + LONGEST_UNSEEN_S:
            return False
        return later[0].cpr != self.cpr_wanted and later[0].cpr != moment.is_compressing

    def _waits_for_cause(self) -> bool:
        """Whether the next phase brings the pulse back, which it may only once the cause is treated."""
        later = self.itinerary.later
        needs_treating = self._drill.treats_cause and not self._care.therapy.cause.is_treated_after_rosc
        return needs_treating and not self._care.arrest.has_pulse and bool(later) and later[0].has_pulse

    def _branch_due(self, moment: Moment) -> int | None:
        if not self.phase.branches:
            return None
        compressing = [Milestone.COMPRESSIONS] if moment.idle_s < LONGEST_PAUSE_S else []
        return self.itinerary.branch_due(self._journal.time_s, compressing, self._care.body.vitals.numbers)

    def _go_on(self, is_lost: bool) -> None:
        is_still_wrong = self._care.arrest.is_shockable or self._care.arrest.reserve < SPENT
        is_still_fast = self._drill.has_vitals and self._care.body.is_fast
        is_lost |= self.phase.until_converted and not self._converted and (is_still_wrong or is_still_fast)
        if self.phase.ask and not self.answer:
            self.judge(NO_ANSWER)
        else:
            self.begin(len(self.itinerary.phases) if is_lost else self.itinerary.following)
