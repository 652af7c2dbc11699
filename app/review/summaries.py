"""Remembers each case's figures for an audit, so that the next one need not open its recording."""

import json
import time
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any, NamedTuple

from app.review.cache import Cache
from app.review.cached_analysis import is_a_learners
from app.review.corrections import review_of_file
from app.review.debrief import Debrief
from devices.errors import InputError
from devices.files.fingerprint import fingerprint
from devices.files.stamp import stamp
from devices.recording import Request
from devices.sessions.library import sidecars_of
from dsp.catalog import Methods

SUMMARIES = Cache("summaries", 20_000_000)
LEFT_OUT = ("log", "signed", "majority_beat")  # no audit shows them, and the first two name people

Summary = dict[str, Any]


class AuditOptions(NamedTuple):
    """How every case of an audit is read and judged."""

    methods: Methods = Methods()
    request: Request = Request()
    guideline: str | None = None

    @property
    def key(self) -> bytes:
        asked = [getattr(self.request, one.name) for one in fields(Request) if one.name not in ("progress", "notes")]
        zone = (time.timezone, time.tzname)  # some files give their start in UTC
        return repr((self.methods, asked, self.guideline, zone)).encode()


def audit_summary(debrief: Debrief) -> Summary:
    """The part of `summary.json` that an audit reads."""
    summary = {"duration_s": round(debrief.case.duration_s, 3), **debrief.summary()}
    summary["is_a_drill"] = debrief.is_drill
    return dict(json.loads(json.dumps({key: one for key, one in summary.items() if key not in LEFT_OUT})))


class CachedSummary:
    """The place in the cache for a case's figures, as its files and its review are now."""

    def __init__(self, path: Path, options: AuditOptions) -> None:
        self._path = path
        self._options = options
        self.fingerprint = ""
        self._key = self._key_now()

    def get(self) -> Summary | None:
        if self._key and (content := SUMMARIES.get(self._key)):
            with suppress(ValueError, TypeError):
                return dict(json.loads(content))
        return None

    def put(self, debrief: Debrief) -> None:
        """Keeps a debrief's figures, unless its files or its review changed while it was being made."""
        if self._key and not is_a_learners(debrief.case.recording) and self._key == self._key_now():
            SUMMARIES.put(self._key, json.dumps(audit_summary(debrief)).encode())

    def _key_now(self) -> bytes | None:
        """None if something cannot be read. Opening the case will say what."""
        try:
            if not (self._path.is_file() or self._path.is_dir()):
                return None
            self.fingerprint = fingerprint(self._path)
            earlier = [one.read_bytes() for one in sidecars_of(self._path)]
            review = review_of_file(self._path).changes
            return stamp(self._path) + self._options.key + repr((self.fingerprint, review, earlier)).encode()
        except (OSError, ValueError, InputError):
            return None
