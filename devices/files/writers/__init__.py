"""Export formats. Each public module here is named for its suffix, and sets `WRITER` to its function."""

from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from devices.events import Event
from devices.spool import LongSignal
from dsp.catalog import Catalog


class ExportedSignal(NamedTuple):
    """One column of an export, with the name and the unit that the file gives it."""

    name: str
    unit: str
    samples: LongSignal


class Export(NamedTuple):
    """What a writer puts in a file. All signals are equally long."""

    rate_hz: float
    signals: Sequence[ExportedSignal]
    events: Sequence[Event]
    started: datetime | None = None


WRITERS: Catalog[Callable[[Path, Export], None]] = Catalog(__name__, "WRITER")
