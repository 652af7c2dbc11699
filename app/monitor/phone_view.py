"""What a trainee's phone shows. `resources/phone/trainee.js` draws it."""

import math

from app.monitor.readout import Reading, read_out
from app.monitor.session import MonitorSession
from app.monitor.state import Snapshot, Status
from app.resuscitation.guidelines import Target
from app.review.debrief import Debrief
from app.wording.situation import story_text

PhoneView = dict[str, object]


def live_view(session: MonitorSession, snapshot: Snapshot, title: str, is_muted: bool = False) -> PhoneView:
    if snapshot.status in (Status.ENDED, Status.FAILED):
        return {"title": title, "instruction": "Finished"}
    if session.abilities.hides_feedback:
        return {"title": title, "instruction": "Exam: feedback is hidden until the end."}
    readout = read_out(snapshot, has_sensor=True)
    return {
        "title": title,
        "depth": _gauge(readout.depth, snapshot.guideline.depth_mm),
        "rate": _gauge(readout.rate, snapshot.guideline.rate_per_min),
        "prompt": session.sounds.prompt_at(snapshot.time_s) if snapshot.status is Status.RUNNING else "",
        "instruction": story_text(snapshot.situation) if snapshot.situation else "Practice",
        "beat_per_min": None if is_muted else session.sounds.metronome_per_min,
    }


def result_view(debrief: Debrief) -> PhoneView:
    assert debrief.grading is not None
    points = debrief.grading.shown_points
    result = {
        "outcome": debrief.grading.outcome,
        "title": debrief.grading.title,
        "score": "–" if math.isnan(points) else f"{points:.0f}",
        "findings": [finding.text for finding in debrief.findings],
    }
    return {"result": result}


def _gauge(reading: Reading, target: Target) -> dict[str, object]:
    return {
        "text": reading.text,
        "note": reading.note,
        "mood": reading.mood.name.lower(),
        "value": round(reading.value, 1) if math.isfinite(reading.value) else None,
        "low": target.low,
        "high": target.high,
    }
