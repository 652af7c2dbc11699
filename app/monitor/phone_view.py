"""What a trainee's phone shows. `resources/phone/trainee.js` draws it."""

import math

from app.coaching.coach import ADVICE
from app.coaching.prompts import Prompt
from app.monitor.headline import cue_headline
from app.monitor.readout import Reading, read_out
from app.monitor.session import MonitorSession
from app.monitor.state import Snapshot, Status
from app.resuscitation.guidelines import Target
from app.resuscitation.moment import TeamCue
from app.resuscitation.situation import Situation
from app.review.debrief import Debrief
from app.review.grading import MOST_UNWATCHED_S
from app.wording.situation import reply_text, story_text
from app.wording.units import Unit, depth_unit
from devices.problems import Trouble, trouble_of

PhoneView = dict[str, object]
A_MINUTE = Unit("a minute")
FINISHED = "Finished. Wait for your result."
NOT_FOR_THE_CHEST = (*ADVICE, Prompt.PRESS_SHOCK, Prompt.CHARGE)  # in a drill, somebody else decides on a shock
STAND_CLEAR = "Shock advised. Stand clear."
STOPPED = "The laptop has stopped measuring. Tell your instructor."


def live_view(session: MonitorSession, snapshot: Snapshot, title: str, is_muted: bool = False) -> PhoneView:
    """What the phone shows while it measures. An exam hides the feedback, and never the scenario."""
    if snapshot.status in (Status.ENDED, Status.FAILED):
        is_failed = snapshot.status is Status.FAILED
        return {"title": title, "instruction": STOPPED if is_failed else FINISHED}
    if snapshot.situation and snapshot.situation.is_paused:  # with no gauge, prompt or beat that could pass for live
        return {"title": title, "instruction": story_text(snapshot.situation)}
    view: PhoneView = {"title": title, "instruction": "Practice", "trouble": _trouble(session)}
    if snapshot.situation:
        view |= scenario_view(session, snapshot, snapshot.situation, has_shock_button=False)
    if session.abilities.hides_feedback:
        return view | {"notice": "Exam: feedback is hidden until the end."}
    readout = read_out(snapshot, has_sensor=True)
    prompt = session.sounds.prompt_at(snapshot.time_s, but_not=NOT_FOR_THE_CHEST if snapshot.situation else ())
    return view | {
        "depth": _gauge(readout.depth, snapshot.guideline.depth_mm, depth_unit()),
        "rate": _gauge(readout.rate, snapshot.guideline.rate_per_min, A_MINUTE),
        "prompt": prompt if snapshot.status is Status.RUNNING else "",
        "beat_per_min": None if is_muted or session.sounds.ticks_here else session.sounds.metronome_per_min,
    }


def result_view(debrief: Debrief) -> PhoneView:
    assert debrief.grading is not None
    points = debrief.grading.shown_points
    figures = debrief.performance.figures
    depth_mm, rate_per_min = figures["mean_depth_mm"], figures["mean_rate_per_min"]
    means = {
        f"Depth {depth_unit().text(depth_mm, debrief.performance.guideline.depth_mm)}": depth_mm,
        f"Rate {A_MINUTE.text(rate_per_min)}": rate_per_min,
    }
    because = debrief.grading.incomplete_because
    result = {
        "name": debrief.facts.get("trainee", ""),
        "outcome": debrief.grading.outcome,
        "title": debrief.grading.title,
        "because": because,
        "score": "–" if math.isnan(points) else f"{points:.0f}",
        "has_score": not math.isnan(points),
        "means": [text for text, mean in means.items() if math.isfinite(mean)],
        "findings": [finding.shown for finding in debrief.findings if finding.text != because],
    }
    return {"result": result}


def scenario_view(
    session: MonitorSession, snapshot: Snapshot, situation: Situation, has_shock_button: bool = True
) -> PhoneView:
    """What the team is told, and what a break in the readings would cost."""
    phone = session.abilities.sensors.phone
    news = [_defibrillators_words(snapshot, has_shock_button), reply_text(situation)]
    return {
        "instruction": story_text(situation),
        "news": " ".join(filter(None, news)),
        "costs": {"free_s": phone.patience_s if phone else 0.0, "most_unseen_s": MOST_UNWATCHED_S},
    }


def _defibrillators_words(snapshot: Snapshot, has_shock_button: bool) -> str:
    if snapshot.status is not Status.RUNNING:
        return ""
    if snapshot.moment.is_just_shocked:
        return "Shock delivered."
    cue = snapshot.moment.cue
    if cue is TeamCue.PRESS_SHOCK and not has_shock_button:
        return STAND_CLEAR
    said = cue_headline(cue, snapshot.moment)[1:] if cue and cue.is_devices else ()
    return " ".join(f"{words}." for words in said if words)


def _trouble(session: MonitorSession) -> str:
    """What only the laptop can tell of this phone's sensor."""
    problem = session.source.problem
    if not problem or trouble_of(problem) not in (Trouble.PHONE_SLOW, Trouble.PHONE_CLIPPED):
        return ""
    return f"{problem[0].upper()}{problem[1:]}."


def _gauge(reading: Reading, target: Target, unit: Unit) -> dict[str, object]:
    return {
        "text": reading.text,
        "note": reading.note,
        "mood": reading.mood.name.lower(),
        "value": round(reading.value, 1) if math.isfinite(reading.value) else None,
        "low": target.low,
        "high": target.high,
        "aim": f"{unit.symbol} · aim for {unit.range(target)}",
    }
