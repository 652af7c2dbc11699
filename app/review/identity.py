"""Which arrest a recording is of, and how it ended."""

from collections.abc import Mapping
from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple

from app.review.corrections import Review
from devices.recording import Recording, iso_time, known_start

PREFIX = "identity/"
OLDEST_YEARS = 125


class CaseOutcome(StrEnum):
    """How far the patient got. Lasting ROSC is 20 minutes or more, as in Utstein. The values are stored."""

    NO_LASTING_ROSC = "no lasting rosc"
    LASTING_ROSC = "lasting rosc"  # and what came after is not known
    DIED_LATER = "died after lasting rosc"
    SURVIVED = "survived to discharge"


class Identity(NamedTuple):
    """A case's particulars. Whatever is not known is empty or None."""

    number: str = ""
    started: datetime | None = None  # of the recording's first sample
    place: str = ""
    team: str = ""
    age_years: float | None = None
    witnessed: bool | None = None
    outcome: CaseOutcome | None = None

    @property
    def survived(self) -> bool | None:
        return None if self.outcome in (None, CaseOutcome.LASTING_ROSC) else self.outcome is CaseOutcome.SURVIVED

    def as_record(self) -> dict[str, Any]:
        return self._asdict() | {"started": self.started and self.started.isoformat(timespec="seconds")}


def identity_of(recording: Recording, review: Review) -> Identity:
    """What the reviewer has entered, and else what the file says. Raises ValueError or TypeError for damage."""
    entered = {key: one.value for key, one in review.under(PREFIX).items()}
    own = _from_record({**recording.particulars, **entered})
    return own if "started" in entered else own._replace(started=recording.started)


def set_identity(recording: Recording, review: Review, identity: Identity) -> None:
    """Stores what differs from the file's own. What was cleared is stored as empty, so that it stays so."""
    stated = identity_of(recording, Review()).as_record()
    record = identity.as_record()
    review.set(
        {PREFIX + key: None if one == stated[key] else "" if one is None else one for key, one in record.items()}
    )


def _from_record(record: Mapping[str, Any]) -> Identity:
    known = {key: value for key, value in record.items() if value != ""}
    age_years = float(known["age_years"]) if "age_years" in known else None
    return Identity(
        number=str(known.get("number", "")),
        started=known_start(iso_time(known.get("started"))),
        place=str(known.get("place", "")),
        team=str(known.get("team", "")),
        age_years=age_years if age_years is not None and 0 <= age_years <= OLDEST_YEARS else None,
        witnessed=bool(known["witnessed"]) if "witnessed" in known else None,
        outcome=CaseOutcome(known["outcome"]) if known.get("outcome") in list(CaseOutcome) else None,
    )
