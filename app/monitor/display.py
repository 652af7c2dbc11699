"""All that the monitor's face shows, worked out from a session, so that its widgets only have to draw."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from app.monitor.abilities import EcgView
from app.monitor.bedside import BedsideReadout, bedside_readout
from app.monitor.captions import Captions, captions
from app.monitor.defibrillator_face import DefibrillatorFace, defibrillator_face
from app.monitor.headline import CUED, Headline, session_headline
from app.monitor.readout import Mood, Reading, Readout, plain_heart_rate, read_out
from app.monitor.session import MonitorSession
from app.monitor.state import Snapshot, Status
from app.resuscitation.guidelines import RATIOS, Guideline
from app.resuscitation.timeline import SHOWN_S
from app.review.overview import Overview, overview_of
from app.settings import Settings
from app.wording.figures import clock_text, isolated, method_title
from app.wording.remarks import UNMEASURABLE, slow_sensor_warning
from app.wording.units import co2_unit
from devices.care import Probe
from devices.events import Action, Mode
from dsp.beats.terms import Findings
from dsp.rhythm.terms import Feature

RECORDING = "● Recording"
MISFIT = "The compression sensor does not fit the ECG, and is not used to read it: check its chest and its clock"
HIDDEN = Readout(*[Reading(note="hidden")] * len(Readout._fields))


class Note(NamedTuple):
    """A few words in the footer."""

    text: str
    urgent: bool = False


class SourceInfo(NamedTuple):
    """The clock, what is being shown, and whether it is being recorded."""

    clock: str = "00:00"
    name: str = ""
    state: str = ""
    is_recording: bool = False


class Panes(NamedTuple):
    """Which of the optional parts of the face are open."""

    trainee: bool
    strip: bool
    teaching: bool
    beat: bool
    atrial: bool
    co2: bool
    cycle: bool = False
    breaths: bool = False
    bedside: bool = False  # the vital signs stand in the place of all that is about CPR


class AedFace(NamedTuple):
    """What an AED shows."""

    is_here: bool = False
    is_on: bool = False
    has_pads: bool = False
    is_charged: bool = False
    words: str = ""


@dataclass(frozen=True)
class Display:
    """Everything but the traces."""

    panes: Panes
    headline: Headline
    alarm_is_silenced: bool
    source: SourceInfo
    readout: Readout
    guideline: Guideline
    prompt: str
    overview: Overview
    detector: str
    features: Sequence[Feature]
    findings: Findings
    atrial_trend_hz: tuple[float, ...]
    notes: Sequence[Note]
    aed: AedFace | None = None
    bedside: BedsideReadout | None = None  # in a drill with vital signs
    defibrillator: DefibrillatorFace | None = None


class TraceDisplay(NamedTuple):
    """The traces, which can be frozen while the rest goes on. What came before `from_s` is wiped."""

    snapshot: Snapshot
    settings: Settings
    frozen: bool
    captions: Captions
    hides_rhythm: bool
    from_s: float
    ecg: EcgView = EcgView.CLEANED
    in_order: bool = False  # the newest at the right edge, and not at a sweep's cursor
    is_bedside: bool = False  # there is then no lane for depth


def display_of(session: MonitorSession, snapshot: Snapshot, settings: Settings, notes: Sequence[Note]) -> Display:
    running = snapshot.status is Status.RUNNING
    headline = session_headline(session, snapshot)
    problem = session.source.problem
    unseen = [Note(problem, urgent=True)] if problem and problem != headline.detail else []
    findings = snapshot.assessment.findings if running else Findings()
    readout = _readout(session, snapshot)
    return Display(
        panes=_panes(session, snapshot, settings),
        headline=headline,
        alarm_is_silenced=session.sounds.alarm.silenced,
        source=_source_info(session, snapshot),
        readout=readout,
        guideline=snapshot.guideline,
        prompt=session.sounds.prompt_at(snapshot.time_s) if running and not _is_drill_paused(snapshot) else "",
        overview=_overview(session, snapshot),
        detector=method_title(session.pipeline.detector),
        features=snapshot.assessment.verdict.features if running else (),
        findings=findings._replace(heart_rate_per_min=math.nan),  # or its changes would repaint their panels
        atrial_trend_hz=snapshot.atrial_trend_hz,
        notes=[*unseen, *notes, *_standing_notes(session, snapshot)],
        aed=_aed(snapshot),
        bedside=bedside_readout(snapshot, readout.etco2),
        defibrillator=defibrillator_face(snapshot),
    )


def traces_of(session: MonitorSession, snapshot: Snapshot, settings: Settings, frozen: bool) -> TraceDisplay:
    abilities = session.abilities
    asked_s = snapshot.situation.phase_began_s if snapshot.situation and abilities.asks_rhythm else 0.0
    words = captions(session, snapshot)
    is_still = abilities.is_paused or (abilities.playback is not None and snapshot.status is Status.ENDED)
    frozen = frozen and not _is_drill_paused(snapshot)  # which the banner says
    is_bedside = _is_bedside(session, snapshot)
    ecg = EcgView.PLAIN if is_bedside and not abilities.hides_feedback else abilities.ecg
    return TraceDisplay(snapshot, settings, frozen, words, abilities.hides_rhythm, asked_s, ecg, is_still, is_bedside)


def _is_drill_paused(snapshot: Snapshot) -> bool:
    return bool(snapshot.situation and snapshot.situation.is_paused)


def _is_bedside(session: MonitorSession, snapshot: Snapshot) -> bool:
    """In an exam it is so throughout, or the change of face would tell the team of the arrest."""
    situation = snapshot.situation
    return bool(situation and situation.care and (session.abilities.hides_feedback or not situation.cpr_wanted))


def _aed(snapshot: Snapshot) -> AedFace | None:
    situation = snapshot.situation
    if not situation or situation.mode is not Mode.AED:
        return None
    if not situation.has_defibrillator:
        return AedFace()
    is_on, has_pads = (step not in situation.steps_left for step in (Action.AED_ON, Action.PADS))
    cue = snapshot.moment.cue
    words = CUED[cue].title if cue and cue.is_devices else "Continue CPR"
    is_speaking = is_on and situation.cpr_wanted and snapshot.status is Status.RUNNING
    return AedFace(True, is_on, has_pads, situation.is_charged, words if is_speaking else "")


def _panes(session: MonitorSession, snapshot: Snapshot, settings: Settings) -> Panes:
    abilities = session.abilities
    is_bedside = _is_bedside(session, snapshot)
    care = snapshot.situation.care if snapshot.situation else None
    tells_rhythm = not (abilities.hides_rhythm or abilities.is_lay or is_bedside)
    scenario = abilities.scenario
    return Panes(
        trainee=abilities.is_lay or (settings.trainee_view and not (abilities.asks_rhythm or is_bedside)),
        strip=tells_rhythm,
        teaching=settings.show_teaching and tells_rhythm,
        beat=settings.show_beat and tells_rhythm,
        atrial=settings.show_atrial and tells_rhythm,
        co2=Probe.CAPNOGRAPH in care.done if care else session.pipeline.has_co2,
        cycle=bool(abilities.rules) and not abilities.is_lay,
        breaths=scenario.drill.offers(Action.BREATH) if scenario else session.pipeline.has_flow,
        bedside=is_bedside,
    )


def _source_info(session: MonitorSession, snapshot: Snapshot) -> SourceInfo:
    source = session.source
    abilities = session.abilities
    name = source.name if source.speed == 1 else f"{source.name}, at {source.speed:g}×"
    is_recording = session.engine.running and session.file.kept and not session.file.problem
    state = RECORDING if is_recording else "Not recording"
    if session.engine.running and abilities.playback and not is_recording:
        state = "Paused" if abilities.is_paused else "Playing"
    clock = clock_text(source.start_s + snapshot.time_s)
    return SourceInfo(
        clock, f"{isolated(abilities.trainee)}  ·  {name}" if abilities.trainee else name, state, is_recording
    )


def _readout(session: MonitorSession, snapshot: Snapshot) -> Readout:
    readout = read_out(snapshot, session.pipeline.has_sensor, RATIOS[session.ratio])
    if session.abilities.hides_feedback:  # but for what any monitor shows
        is_shown = snapshot.status is Status.RUNNING and not session.abilities.asks_rhythm
        heart_rate = plain_heart_rate(snapshot.assessment, snapshot.moment) if is_shown else HIDDEN.heart_rate
        unit = co2_unit().symbol
        etco2 = replace(readout.etco2, note=unit, mood=Mood.PLAIN) if readout.etco2.mood is Mood.CAUTION else None
        return HIDDEN._replace(etco2=etco2 or readout.etco2, heart_rate=heart_rate)
    if session.abilities.asks_rhythm:
        return readout._replace(heart_rate=HIDDEN.heart_rate)
    if session.source.start_s > 0 and readout.fraction.mood is not Mood.IDLE:
        # After a jump a replay knows only part of the case, and the figure must not pass for the debrief's.
        since = replace(readout.fraction, note=f"since {clock_text(session.source.start_s)}")
        return readout._replace(fraction=since)
    return readout


def _overview(session: MonitorSession, snapshot: Snapshot) -> Overview:
    if case := session.played_case:
        return overview_of(case, session.time_s)
    stop_s = 60.0 * (snapshot.time_s // 60 + 1)  # whole minutes, so that the strip does not creep
    start_s = max(0.0, stop_s - SHOWN_S)
    return Overview(snapshot.timeline, start_s, stop_s, [event for event in session.events if event.time_s >= start_s])


def _standing_notes(session: MonitorSession, snapshot: Snapshot) -> list[Note]:
    """The footer's notes on the source and the methods, the most important first."""
    abilities = session.abilities
    mains_hz = session.pipeline.mains_hz
    needs_telling = abilities.sensors.keypad and abilities.hides_feedback and _is_bedside(session, snapshot)
    notes = [
        Note("Press C for each compression" if needs_telling else ""),  # no lane for depth says so
        Note("A phone sees no leaning, and takes a mattress for depth" if abilities.sensors.phone else ""),
        Note(UNMEASURABLE if snapshot.moment.is_unmeasurable else "", urgent=True),
        Note(slow_sensor_warning(abilities.sensors.slow_sensor_hz), urgent=True),
        Note(MISFIT if snapshot.assessment.sensor_misfit else "", urgent=True),
        *(Note(warning, urgent=True) for warning in abilities.warnings()),
        Note(f"{snapshot.guideline.title} targets, {session.ratio}"),
        Note(abilities.rules),
        Note("" if abilities.is_lay else f"Detector: {method_title(session.pipeline.detector)}"),
        Note(f"{mains_hz} Hz hum removed" if mains_hz else ""),
    ]
    return [note for note in notes if note.text]
