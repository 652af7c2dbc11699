"""Export formats. Each public module here is named for its suffix, and sets `WRITER` to its function."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from devices.events import Event
from dsp.catalog import Catalog
from dsp.signals import Samples


class ExportedSignal(NamedTuple):
    name: str
    unit: str
    samples: Samples


class Export(NamedTuple):
    """All signals are equally long."""

    rate_hz: float
    signals: Sequence[ExportedSignal]
    events: Sequence[Event]


WRITERS: Catalog[Callable[[Path, Export], None]] = Catalog(__name__, "WRITER")
