"""File formats. Each public module here is one format, and sets `FORMAT` to its reader."""

from pathlib import Path
from typing import Protocol

from devices.files.recording import Recording
from dsp.catalog import Catalog


class Format(Protocol):
    @property
    def description(self) -> str: ...

    @property
    def patterns(self) -> tuple[str, ...]:
        """For the file dialog."""

    def recognises(self, path: Path) -> bool: ...

    def __call__(self, path: Path) -> Recording:
        """Raises InputError for a file that is damaged or of no use."""


FORMATS: Catalog[Format] = Catalog(__name__, "FORMAT")
