"""The words on and beside the traces."""

from typing import NamedTuple

from app.monitor.session import Session
from app.monitor.sources import keypad_of
from app.monitor.state import Snapshot, Status
from dsp.conditioning.grade import Severity
from dsp.signals import Channel

ACRONYMS = {"abs", "esaf", "lms", "psaa", "rls", "svm"}


class Captions(NamedTuple):
    artifact: str
    cleaning: str
    no_depth: str  # why there is no depth trace
    atrial: str = ""


def method_title(name: str) -> str:
    words = " ".join(word.upper() if word in ACRONYMS else word for word in name.split("-"))
    return "Automatic" if name == "auto" else words[0].upper() + words[1:]


def captions(session: Session, snapshot: Snapshot) -> Captions:
    return _of_compressions(session, snapshot)._replace(atrial=f"Method: {method_title(session.pipeline.atrial)}")


def _of_compressions(session: Session, snapshot: Snapshot) -> Captions:
    pipeline, artifact = session.pipeline, snapshot.assessment.artifact
    grade, cleaning = "", f"Filter: {method_title(pipeline.canceller)}"
    if artifact.severity is not Severity.NONE and snapshot.status is Status.RUNNING:
        pips = "●" * artifact.severity + "○" * (Severity.SEVERE - artifact.severity)
        grade = f"Artifact: {artifact.severity.name.lower()}  {pips}"
        cleaning = f"{artifact.size_mv:.1f} mV removed  ·  {cleaning}"
    if session.exam and pipeline.sensor != (Channel.KEY,):
        return Captions("", cleaning.rpartition("·")[2].strip(), "Hidden until the end of the exam")
    if pipeline.measures_depth:
        return Captions(grade, cleaning, "")
    if keypad_of(session.source) and pipeline.sensor == (Channel.KEY,) and snapshot.status is not Status.ENDED:
        return Captions(grade, cleaning, "Press C or click here for each compression. This measures the rate only.")
    if pipeline.has_sensor:
        return Captions(grade, cleaning, "This sensor gives the rate of compressions, but not their depth")
    return Captions(grade, cleaning, "No compression sensor: only a large artifact is found, from the ECG itself")
