"""The words for a case's log and its identity. Kinds and sources come as the texts that are stored."""

from datetime import datetime, timedelta

from app.wording.figures import clock_text, isolated

KINDS = {
    "shock": "Shock",
    "drug": "Drug",
    "airway": "Airway",
    "rhythm": "Rhythm",
    "cpr": "CPR",
    "pause": "Pause",
    "episode": "Episode",
    "note": "Note",
}
DETAILS = {"vf": "VF", "vt": "VT", "pea": "PEA", "rosc": "ROSC"}
SOURCES = {"logged": "Logged", "measured": "Measured", "proposed": "Proposed", "entered": "Entered"}
OUTCOMES = {
    "no lasting rosc": "No lasting ROSC",
    "lasting rosc": "Lasting ROSC; survival not known",
    "died after lasting rosc": "Lasting ROSC; died before discharge",
    "survived to discharge": "Survived to discharge",
}
WITNESSED = {True: "witnessed", False: "not witnessed"}


def entry_text(kind: str, detail: str) -> str:
    """Such as "Shock: 200 J"."""
    return f"{KINDS[kind]}: {isolated(DETAILS.get(detail, detail))}" if detail else KINDS[kind]


def source_text(source: str, by: str = "") -> str:
    return f"{SOURCES[source]} by {isolated(by)}" if by and source == "entered" else SOURCES[source]


def time_of_day(started: datetime | None, time_s: float) -> str:
    """By the clock on the wall; empty if that is not known."""
    return f"{started + timedelta(seconds=time_s):%H:%M:%S}" if started else ""


def both_times(started: datetime | None, time_s: float) -> str:
    """Such as "12:58 (14:32:05)". A time before the recording has a minus."""
    elapsed = f"−{clock_text(-time_s)}" if time_s < 0 else clock_text(time_s)
    return f"{elapsed} ({time_of_day(started, time_s)})" if started else elapsed
