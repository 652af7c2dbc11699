"""The words on and beside the traces."""

from typing import NamedTuple

from app.monitor.session import MonitorSession
from app.monitor.state import Snapshot, Status
from app.wording.figures import method_title
from dsp.conditioning.grade import Severity
from dsp.signals import Channel


class Captions(NamedTuple):
    """The caption of each lane of traces."""

    artifact: str
    cleaning: str
    no_depth: str  # why there is no depth trace
    atrial: str = ""


def captions(session: MonitorSession, snapshot: Snapshot) -> Captions:
    pipeline = session.pipeline
    artifact = snapshot.assessment.artifact
    # In an exam, the artifact's size would give the depth away too.
    hides_depth = session.abilities.hides_feedback and pipeline.sensor != (Channel.KEY,)
    grade = ""
    cleaning = f"Filter: {method_title(pipeline.canceller)}"
    if artifact.severity is not Severity.NONE and snapshot.status is Status.RUNNING and not hides_depth:
        pips = ("●" * artifact.severity).ljust(Severity.SEVERE, "○")
        grade = f"Artifact: {artifact.severity.name.lower()}  {pips}"
        cleaning = f"{artifact.size_mv:.1f} mV removed  ·  {cleaning}"
    if snapshot.assessment.pacing and snapshot.status is Status.RUNNING:
        cleaning = f"P: pacemaker  ·  {cleaning}"
    no_depth = "Hidden until the end of the exam" if hides_depth else _why_no_depth(session, snapshot)
    return Captions(grade, cleaning, no_depth, f"Method: {method_title(pipeline.atrial)}")


def _why_no_depth(session: MonitorSession, snapshot: Snapshot) -> str:
    pipeline = session.pipeline
    if pipeline.measures_depth:
        return ""
    can_be_tapped = session.abilities.sensors.keypad and snapshot.status is not Status.ENDED
    if can_be_tapped and pipeline.sensor == (Channel.KEY,):
        return "Press C or click here for each compression. This measures the rate only."
    if pipeline.has_sensor:
        return "This sensor gives the rate of compressions, but not their depth"
    if not pipeline.has_ecg:
        return "No compression sensor"
    return "No compression sensor: only a large artifact is found, from the ECG itself"
