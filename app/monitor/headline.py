"""The advice at the top of the screen, in words."""

import math
from enum import Enum, auto
from typing import NamedTuple

from app.monitor.session import MonitorSession
from app.monitor.state import Snapshot, Status
from app.resuscitation.guidelines import LONGEST_PAUSE_S
from app.resuscitation.moment import Moment, PulseCheck, TeamCue, as_shown
from app.resuscitation.situation import Situation
from devices.events import Action
from devices.problems import Trouble, trouble_of
from dsp.conditioning.quality import Fault
from dsp.rhythm.terms import Advice, Assessment, Pacing, Rhythm

PLAIN_NAME = 0.75  # below this chance, VF and rapid VT are not told apart
MOST_CONFIDENCE = 0.99  # so that the banner never claims certainty


class Sign(Enum):
    """The kind of a headline. Each has its own icon and colour."""

    SHOCK = auto()
    NO_SHOCK = auto()
    PULSE = auto()
    WAIT = auto()
    WARNING = auto()
    ENDED = auto()


class Headline(NamedTuple):
    """What the banner shows."""

    sign: Sign
    title: str
    detail: str = ""


RHYTHMS = {
    Rhythm.VF: "Ventricular fibrillation",
    Rhythm.VT: "Ventricular tachycardia",
    Rhythm.ASYSTOLE: "Asystole",
    Rhythm.EMD: "EMD/PEA suspected",
    Rhythm.ORGANISED: "Organised rhythm",
    Rhythm.UNKNOWN: "Rhythm unclear",
}
MAY_BE_PULSELESS = {Rhythm.EMD: RHYTHMS[Rhythm.EMD], Rhythm.VT: "Slow VT or another broad rhythm"}
PULSE_CHECKS = {
    PulseCheck.LATER: "check pulse at the end of the cycle",
    PulseCheck.NOW: "check pulse",
    PulseCheck.OVER: "resume CPR unless there is a pulse",
}
CUED = {
    TeamCue.CHARGING: Headline(Sign.WAIT, "Charging", "Compressions can go on"),
    TeamCue.CHARGED: Headline(Sign.SHOCK, "Charged", "Stand clear and shock, or disarm"),
    TeamCue.STAND_CLEAR: Headline(Sign.SHOCK, "Stand clear", "The shock is coming"),
    TeamCue.ANALYSING: Headline(Sign.WARNING, "Analysing", "Do not touch the patient"),
    TeamCue.PRESS_SHOCK: Headline(Sign.SHOCK, "Shock advised", "Stand clear, and press shock"),
    TeamCue.NONE_ADVISED: Headline(Sign.NO_SHOCK, "No shock advised", "Start compressions"),
    TeamCue.CHARGE: Headline(
        Sign.WARNING, "Charge now", "A shockable rhythm shows: keep compressing until the rhythm check"
    ),
    TeamCue.CHECK: Headline(Sign.WARNING, "Rhythm check", f"Pause for under {LONGEST_PAUSE_S:g} s, and change rescuer"),
    TeamCue.ATTACH_PADS: Headline(Sign.WARNING, "Attach the pads", "To the bare chest, as their pictures show"),
    TeamCue.AWAITED: Headline(Sign.WAIT, "Continue CPR", "The defibrillator is on its way"),
    TeamCue.TOO_COLD: Headline(Sign.WAIT, "Continue CPR", "No more shocks until the patient is warmer"),
}
WITHOUT_CPR = {
    TeamCue.CHARGING: Headline(Sign.WAIT, "Charging"),
    TeamCue.NONE_ADVISED: Headline(Sign.NO_SHOCK, "No shock advised"),
}
STEPS = {
    Action.SAFETY: Headline(Sign.WARNING, "Check for danger", "To you, and to the patient"),
    Action.RESPONSE: Headline(Sign.WARNING, "Check for a response", "Speak loudly, and touch the patient"),
    Action.CALL: Headline(Sign.WARNING, "Call for help", "Ask for an ambulance and an AED"),
    Action.BREATHING: Headline(Sign.WARNING, "Check the breathing", "Gasps are not normal breathing"),
    Action.BREATH: Headline(Sign.WARNING, "Give the first breaths", "Then start compressions"),
    Action.AED_ON: Headline(Sign.WARNING, "Switch the AED on", "Compressions can go on"),
    Action.PADS: CUED[TeamCue.ATTACH_PADS],
}
FAULTS = {
    Fault.NO_ECG: Headline(Sign.ENDED, "No ECG", "This source has none, so no rhythm is read"),
    Fault.MISSING: Headline(Sign.WARNING, "No ECG signal", "Check the electrodes and the cable"),
    Fault.FLAT: Headline(Sign.WARNING, "No ECG signal", "Check the electrodes and the cable"),
    Fault.SATURATED: Headline(Sign.WARNING, "ECG out of range", "The amplifier is saturated: check the electrodes"),
    Fault.TOO_LARGE: Headline(
        Sign.WARNING, "ECG too large: no advice", "No heart gives this: check the ECG's unit or scale"
    ),
    Fault.TOO_SMALL: Headline(
        Sign.WARNING, "ECG too small: no advice", "Even asystole gives more: check the unit or scale"
    ),
    Fault.SENSOR_LOST: Headline(
        Sign.WARNING, "Compression sensor lost", "Compressions could pass for VF: check the sensor"
    ),
    Fault.SHOCK: Headline(Sign.WAIT, "ECG settling", "After a shock or a large disturbance"),
}
BLANKS = (Fault.MISSING, Fault.FLAT, Fault.SATURATED)
INTERRUPTED = Headline(Sign.WARNING, "No ECG signal", "Interrupted, as by a shock: waiting for it to return")


def failure_headline(cause: str) -> Headline:
    return Headline(Sign.WARNING, "Monitor stopped: no advice", cause)


def headline(snapshot: Snapshot, problem: str | None = None) -> Headline:
    """The banner's headline for this snapshot.

    A source's `problem` takes the banner only while there is no advice to show.
    """
    if snapshot.failure:
        return failure_headline(snapshot.failure)
    if snapshot.status is Status.ENDED:
        return Headline(Sign.ENDED, "End of recording", "Open another from the File menu")
    if problem and (snapshot.status is Status.STALLED or math.isnan(snapshot.assessment.verdict.confidence)):
        return _problem_headline(problem)
    if snapshot.status is Status.STALLED:
        return Headline(Sign.WARNING, "No signal", "The source has stopped sending")
    return _cued_headline(snapshot.moment) or advice_headline(
        as_shown(snapshot.moment.assessment, snapshot.moment.cpr_wanted), snapshot.moment.pulse_check
    )


def _problem_headline(problem: str) -> Headline:
    is_awaited = trouble_of(problem) is Trouble.PHONE_AWAITED
    return Headline(Sign.WARNING, "Not connected yet" if is_awaited else "Check the device", problem)


def cue_headline(cue: TeamCue, moment: Moment) -> Headline:
    """The words for a cue, which never speak of compressions for a patient who needs none."""
    return WITHOUT_CPR.get(cue, CUED[cue]) if moment.cpr_wanted is False else CUED[cue]


def _living_headline(assessment: Assessment) -> Headline:
    """For a patient with a pulse, the monitor says what it sees, and leaves the treatment to the team."""
    if assessment.fault:
        return FAULTS[assessment.fault]
    rate_per_min = assessment.findings.heart_rate_per_min
    seen = {Pacing.NO_CAPTURE: "Pacing without capture", Pacing.SPIKES: "Pacing spikes"}.get(assessment.pacing)
    details = [seen, f"{rate_per_min:.0f} beats a minute" if math.isfinite(rate_per_min) else None]
    return Headline(Sign.PULSE, "Signs of life", "  ·  ".join(filter(None, details)) or "Assess the patient")


def _cued_headline(moment: Moment) -> Headline | None:
    """The headline for a drill's cue, if there is one.

    In mid-cycle the monitor says what it sees, but calls for neither a shock nor a pause.
    """
    if moment.cue is None:
        return _living_headline(moment.assessment) if moment.has_signs_of_life else None
    if moment.cue is not TeamCue.CARRY_ON:
        return cue_headline(moment.cue, moment)
    verdict = moment.assessment.verdict
    if verdict.is_fine:
        return Headline(Sign.WAIT, "Continue CPR", "Fine VF shows: a manual defibrillator shocks it at the next check")
    if verdict.advice is Advice.SHOCK:
        return Headline(Sign.WAIT, "Continue CPR", "A shockable rhythm shows: shock it at the next rhythm check")
    if verdict.advice is Advice.UNDECIDED or verdict.rhythm is Rhythm.UNKNOWN:
        return Headline(Sign.WAIT, "Continue CPR", "The rhythm is unclear: look at the next rhythm check")
    seen = "Asystole shows" if verdict.rhythm is Rhythm.ASYSTOLE else "Beats show"
    return Headline(Sign.NO_SHOCK, "Continue CPR", f"{seen}: go on until the next rhythm check")


def session_headline(session: MonitorSession, snapshot: Snapshot) -> Headline:
    abilities = session.abilities
    if snapshot.situation and snapshot.status is Status.ENDED:
        return Headline(Sign.ENDED, "End of the drill", "Press B for the debrief")
    if snapshot.situation and snapshot.situation.is_paused and snapshot.status is Status.RUNNING:
        return Headline(Sign.ENDED, "Paused", "The drill's clock stands still, and nothing is judged")
    if snapshot.status is Status.RUNNING and snapshot.moment.is_just_shocked:
        is_told = abilities.is_lay or not abilities.hides_feedback  # an AED says it even in an exam
        what_next = "Look at the patient" if snapshot.moment.cpr_wanted is False else "Resume compressions at once"
        return Headline(Sign.WAIT, "Shock delivered", what_next if is_told else "")
    if snapshot.status is Status.RUNNING and abilities.asks_rhythm:
        return Headline(Sign.WAIT, "Rhythm quiz", "Read the cleaned ECG")
    if snapshot.status is Status.RUNNING and abilities.hides_feedback:
        if (cue := snapshot.moment.cue) and cue.is_devices:
            return cue_headline(cue, snapshot.moment)
        return Headline(Sign.WAIT, "Exam", "Feedback is hidden until the end")
    is_steady = snapshot.status is Status.RUNNING and not session.source.problem
    has_no_advice = abilities.is_lay or bool(abilities.scenario and abilities.scenario.drill.is_cpr_alone)
    if snapshot.situation and is_steady and (has_no_advice or snapshot.situation.next_step):
        return _basic_headline(snapshot.situation, snapshot.moment)
    if has_no_advice and snapshot.status is Status.RUNNING and (problem := session.source.problem):
        return _problem_headline(problem)
    if snapshot.situation and is_steady and snapshot.situation.has_known_slow_pulse and not snapshot.moment.cue:
        title = "Continue CPR" if snapshot.moment.is_compressing else "Start CPR"
        return Headline(Sign.WARNING, title, "There is a pulse, but it is too slow for a child")
    return headline(snapshot, session.source.problem)


def _basic_headline(situation: Situation, moment: Moment) -> Headline:
    """The headline for basic life support, which says nothing of the rhythm."""
    if moment.cue and moment.cue.is_devices:
        return cue_headline(moment.cue, moment)
    if not situation.cpr_wanted:
        return Headline(Sign.PULSE, "No CPR needed", "Stay with the patient")
    if situation.next_step:
        return STEPS[situation.next_step]
    detail = "" if situation.has_defibrillator else "The AED is on its way"
    return Headline(Sign.WAIT, "Continue CPR" if moment.compression else "Start CPR", detail)


def advice_headline(assessment: Assessment, pulse_check: PulseCheck = PulseCheck.NOW) -> Headline:
    verdict = assessment.verdict
    if assessment.may_be_shock and assessment.fault in BLANKS:
        return INTERRUPTED
    if assessment.fault:
        return FAULTS[assessment.fault]
    if math.isnan(verdict.confidence):
        return Headline(Sign.WAIT, "Analysing rhythm")
    if verdict.advice is Advice.UNDECIDED and assessment.under_cpr:
        if assessment.sensor_misfit:
            why = "with a sensor that does not fit the ECG"
        elif verdict.unsensed_cpr:
            why = "without a compression sensor"
        else:
            why = "through these compressions"
        return Headline(Sign.WARNING, "Pause briefly to confirm", f"The rhythm cannot be read {why}")
    if verdict.advice is Advice.UNDECIDED and assessment.may_be_shock:
        return FAULTS[Fault.SHOCK]
    if verdict.advice is Advice.UNDECIDED:
        return Headline(Sign.WAIT, "Rhythm unclear", "Keep the patient still, and check the electrodes")
    if verdict.advice is Advice.SHOCK:
        title = "Shock advised if pulseless" if verdict.rhythm is Rhythm.VT else "Shock advised"
        return Headline(Sign.SHOCK, title, _detail(assessment, pulse_check))
    is_well = verdict.rhythm is Rhythm.ORGANISED and assessment.pacing is not Pacing.NO_CAPTURE
    sign = Sign.PULSE if is_well else Sign.NO_SHOCK
    return Headline(sign, "No shock advised", _detail(assessment, pulse_check))


def _detail(assessment: Assessment, pulse_check: PulseCheck) -> str:
    """The line under the advice: the rhythm's name, and the confidence in it.

    The confidence is that of the name, so where there is no name there is no figure.
    """
    verdict = assessment.verdict
    name = RHYTHMS[verdict.rhythm]
    if verdict.rhythm is Rhythm.UNKNOWN:
        return f"{name}: look again in the next pause" if assessment.under_cpr else name
    confidence = verdict.confidence
    if verdict.is_fine:
        name = "Fine VF: use a manual defibrillator"
    elif verdict.advice is Advice.SHOCK:
        if confidence < PLAIN_NAME * verdict.advice_confidence:
            name = "VF or rapid VT"
            confidence = verdict.advice_confidence
    elif assessment.pacing is Pacing.NO_CAPTURE:
        name = f"{name}: pacing without capture"
    elif verdict.rhythm in MAY_BE_PULSELESS:
        name = f"{MAY_BE_PULSELESS[verdict.rhythm]}: {PULSE_CHECKS[pulse_check]}"
    return f"{name}  ·  confidence {min(confidence, MOST_CONFIDENCE):.0%}"
