"""File formats. Each public module here is one format, and sets `FORMAT` to its subclass of `Format`."""

from devices.recording import Format
from dsp.catalog import Catalog

FORMATS: Catalog[type[Format]] = Catalog(__name__, "FORMAT")
