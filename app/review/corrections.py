"""All that reviewers have entered on a case, as changes that are only ever added.

Each change gives a key a new value, and the latest stands. So two people's reviews can be merged, nothing is lost, and
an undo is one more change. docs/developers/review.md describes the format.
"""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from app.resuscitation.spans import Span
from devices.drafts import write_whole
from devices.errors import InputError
from devices.files.fingerprint import REVIEW_SUFFIX, fingerprint
from devices.home import home
from devices.sessions.library import extend_fact
from devices.sessions.reader import stored_time_s
from devices.stored_json import parse_stored
from devices.text import read_small

FORMAT_VERSION = 1
FACT = "review"  # its name among a session's facts
LARGEST_BYTES = 10_000_000
SIGNED = "signed"
STRIPS = "strips"
LONG_AGO = datetime(2000, 1, 1, tzinfo=UTC).isoformat(timespec="microseconds")


class Correction(NamedTuple):
    """One change. A value of None takes the reviewer's word back."""

    at: str  # in UTC, so that the texts sort by time
    by: str
    key: str
    value: Any


class SignOff(NamedTuple):
    """Who signed a review off, and when."""

    by: str
    at: datetime


class ReportStrip(NamedTuple):
    """A stretch that the reviewer has put in the report."""

    span: Span
    caption: str


class Shelf(Protocol):
    """Where a review is kept. It takes some new changes, and returns all that it then has. Raises InputError."""

    def __call__(self, new: Sequence[Correction], /) -> Iterable[Correction]: ...


class Review:
    """The changes to one case. Each new one is saved at once, in the name of `reviewer`, or else raises InputError."""

    def __init__(self, changes: Iterable[Correction] = (), shelf: Shelf | None = None) -> None:
        self.reviewer = ""
        self._shelf = shelf
        self._undone: list[dict[str, Any]] = []
        self._done: list[dict[str, Any]] = []  # for each step, the values that it replaced
        self.changes: list[Correction] = []
        self._take(changes)

    def get(self, key: str) -> Any:
        return self._latest[key].value if key in self._latest else None

    def has(self, key: str) -> bool:
        """Whether anything was ever said of this key, even if it was taken back."""
        return key in self._latest

    def under(self, prefix: str) -> dict[str, Correction]:
        """The changes that stand on the keys with this prefix, by the rest of their keys."""
        standing = (one for one in self._latest.values() if one.value is not None and one.key.startswith(prefix))
        return {one.key.removeprefix(prefix): one for one in standing}

    def set(self, values: Mapping[str, Any]) -> None:
        """Makes these changes, as one step that can be undone."""
        if before := self._write(values):
            self._done.append(before)
            self._undone.clear()

    @property
    def can_undo(self) -> bool:
        return bool(self._done)

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    def undo(self) -> None:
        if self._done:
            self._undone.append(self._write(self._done[-1]))
            self._done.pop()

    def redo(self) -> None:
        if self._undone:
            self._done.append(self._write(self._undone[-1]))
            self._undone.pop()

    def merge(self, changes: Sequence[Correction]) -> None:
        """Takes in changes that were made elsewhere."""
        self._take([*changes, *(self._shelf(changes) if self._shelf else ())])

    @property
    def digest(self) -> str:
        """Stands for all that the review says now, but for its signature."""
        values = {key: one.value for key, one in self.under("").items() if key != SIGNED}
        return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:16]

    def sign(self) -> None:
        if not self.reviewer.strip():
            raise InputError("It was not signed", "give your name first")
        self.set({SIGNED: {"digest": self.digest, "by": self.reviewer}})

    @property
    def signature(self) -> SignOff | None:
        """The signature, unless something has been changed since."""
        signed = self.get(SIGNED)
        if not (isinstance(signed, dict) and signed.get("digest") == self.digest):
            return None
        first = next(one for one in self.changes if one.key == SIGNED and one.value == signed)
        return SignOff(first.by, datetime.fromisoformat(first.at).astimezone())

    @property
    def report_strips(self) -> list[ReportStrip]:
        stored = self.get(STRIPS) or ()
        return sorted(ReportStrip(Span(stored_time_s(a), stored_time_s(b)), str(text)) for a, b, text in stored)

    def set_report_strips(self, strips: Iterable[ReportStrip]) -> None:
        self.set({STRIPS: [[*span, caption] for span, caption in strips] or None})

    def add_report_strip(self, span: Span, caption: str = "") -> None:
        others = (one for one in self.report_strips if one.span != span)
        self.set_report_strips([*others, ReportStrip(span, caption)])

    def _write(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Saves those of the values that are new, and returns the ones that they replace."""
        values = json.loads(json.dumps(values))  # as they will be read again
        before = {key: self.get(key) for key, value in values.items() if value != self.get(key)}
        # A colleague's clock may be ahead of this one, and what is entered after theirs must still stand.
        last = datetime.fromisoformat(self.changes[-1].at if self.changes else LONG_AGO)
        at = max(datetime.now(UTC), last + timedelta(microseconds=1)).isoformat(timespec="microseconds")
        if before:
            self.merge([Correction(at, self.reviewer, key, values[key]) for key in before])
        return before

    def _take(self, changes: Iterable[Correction]) -> None:
        self.changes = _merged([*self.changes, *changes])
        self._latest = {one.key: one for one in self.changes}


def review_of_session(path: Path, facts: dict[str, Any]) -> Review:
    """A session keeps its review within itself, beside its samples."""

    def shelve(new: Sequence[Correction]) -> list[Correction]:
        facts[FACT] = extend_fact(path, FACT, new)
        return _as_changes(path, facts[FACT])

    return Review(_as_changes(path, facts.get(FACT, [])), shelve)


def review_of_file(path: Path) -> Review:
    """The review of any other recording: that in cprscope's folder, with any that a colleague has sent beside it."""
    try:
        identity = fingerprint(path)
        sent = sorted(path.absolute().parent.glob(f"[!.]*{REVIEW_SUFFIX}"))
    except OSError as error:
        raise InputError(path, f"it cannot be read: {error.strerror}") from error
    own = home() / "reviews" / f"{identity}{REVIEW_SUFFIX}"
    theirs = [change for one in sent if _is_of(one, identity) for change in _read(one)]

    def stored() -> list[Correction]:
        return _read(own) if os.path.isfile(own) else []  # noqa: PTH113 - unlike Path's, it never raises

    def shelve(new: Sequence[Correction]) -> list[Correction]:
        changes = _merged([*stored(), *theirs, *new])  # another window may have added some
        write_whole(own, _as_bytes(identity, changes))
        return changes

    return Review([*stored(), *theirs], shelve)


def save_for_a_colleague(review: Review, recording: Path, path: Path) -> None:
    """Writes a review as a file, which opens with the recording if it lies in the same folder."""
    try:
        identity = fingerprint(recording)
    except OSError as error:
        raise InputError(recording, f"it cannot be read: {error.strerror}") from error
    write_whole(path.with_suffix(REVIEW_SUFFIX), _as_bytes(identity, review.changes))


def _merged(changes: Iterable[Correction]) -> list[Correction]:
    once = {(one.at, one.key, one.by): one for one in changes}
    return [once[key] for key in sorted(once)]


def _as_bytes(identity: str, changes: Sequence[Correction]) -> bytes:
    return json.dumps({"version": FORMAT_VERSION, "recording": identity, "changes": changes}).encode()


def _is_of(path: Path, identity: str) -> bool:
    """Whether a file's start names this recording. A damaged review of another must not stop this one."""
    try:
        with path.open("rb") as file:
            return identity.encode() in file.read(200)
    except OSError:
        return False


def _read(path: Path) -> list[Correction]:
    try:
        stored = parse_stored(read_small(path, LARGEST_BYTES))
        if stored["version"] > FORMAT_VERSION:
            raise InputError(path, "a newer cprscope wrote this review; update cprscope to open it")
        return _as_changes(path, stored["changes"])
    except (ValueError, LookupError, TypeError) as error:
        raise InputError(path, "this review is damaged; move it away to open the recording without it") from error


def _as_changes(path: Path, stored: Any) -> list[Correction]:
    try:
        changes = [Correction(*one) for one in stored]
        times = (datetime.fromisoformat(one.at) for one in changes)
        if all(isinstance(text, str) for one in changes for text in one[:3]) and all(map(_is_plausible, times)):
            return changes
    except (ValueError, TypeError):
        pass
    raise InputError(path, "its review is damaged")


def _is_plausible(at: datetime) -> bool:
    return at.tzinfo is not None and 1900 < at.year < 3000
