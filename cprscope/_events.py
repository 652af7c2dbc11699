"""Checks the user's events, and makes entries of the log of them."""

import math
import os
from collections.abc import Iterable
from numbers import Real
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from app.review.entries import EntryKind, LogEntry
from app.review.scope import Scope
from app.review.written_log import OUTSIDE_S, entry_from
from devices.events import EventKind

Events: TypeAlias = str | os.PathLike[str] | pd.DataFrame | Iterable[tuple[float, str]]
SHAPES = "events must be a file, a DataFrame with time_s and event, or pairs such as (95, 'shock 200')"
IN_WORDS = (EventKind.MARKER, EventKind.ANNOTATION)


def with_events(scope: Scope, events: Events | None, duration_s: float) -> Scope:
    if events is None:
        return scope
    if isinstance(events, str | os.PathLike):
        return scope._replace(events_file=Path(events).expanduser())
    if not isinstance(events, Iterable):
        raise TypeError(f"{SHAPES}, not {events!r}")
    entries = _of_table(events) if isinstance(events, pd.DataFrame) else [_of_pair(one) for one in events]
    for entry in entries:
        if not -OUTSIDE_S <= entry.time_s <= duration_s + OUTSIDE_S:
            raise ValueError(f"events has one at {entry.time_s:g} s, but the recording runs from 0 to {duration_s:g} s")
    return scope._replace(events=entries)


def _of_table(table: pd.DataFrame) -> list[LogEntry]:
    if {"time_s", "event"} <= set(table.columns):
        return [_of_pair(pair) for pair in zip(table["time_s"], table["event"], strict=True)]
    if not {"time_s", "kind", "text"} <= set(table.columns):  # as `read` gives them
        raise TypeError(f"{SHAPES}; its columns are {', '.join(map(str, table.columns))}")
    return [
        LogEntry(EntryKind.SHOCK, float(time_s), text) if kind == EventKind.SHOCK else _of_pair((time_s, text))
        for time_s, kind, text in zip(table["time_s"], table["kind"], table["text"], strict=True)
        if kind == EventKind.SHOCK or (kind in IN_WORDS and text)
    ]


def _of_pair(pair: object) -> LogEntry:
    match pair:
        case (Real() as time_s, str(text)) if math.isfinite(time_s):
            return entry_from(float(time_s), text)
    raise TypeError(f"{SHAPES}, but one is {pair!r}")
