"""A reader for the plainest kind of WFDB record: one segment of 16-bit samples, with a full header."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dsp.signals import Samples

RECORD = re.compile(r"[-\w]+ (\d{1,3}) (\d+\.?\d*) ([1-9]\d*)")
SIGNAL = re.compile(r"([-\w]+\.dat) 16 (\d+\.?\d*)\((-?\d+)\)/(\S+)(?: -?\d+){5} (\S.*)")
MISSING = -32768


class PlainStretch(NamedTuple):
    """A stretch of a record: each signal's samples in its unit. The field is named as in the wfdb library."""

    e_p_signal: list[Samples]


class PlainRecord(NamedTuple):
    """A record's header, with the wfdb library's names for the fields."""

    file: Path
    fs: float
    sig_len: int
    sig_name: list[str]
    units: list[str]
    adc_gain: list[float]
    baseline: list[int]
    samps_per_frame: list[int]
    comments: list[str]

    def read(self, first: int, stop: int | None, signals: list[int]) -> PlainStretch:
        """Reads these signals from sample `first` to `stop`. Raises ValueError if the file ends too soon."""
        shape = ((stop or self.sig_len) - first, len(self.sig_name))
        counts = np.fromfile(self.file, "<i2", shape[0] * shape[1], offset=2 * first * shape[1]).reshape(shape)
        columns = [np.where(counts[:, n] == MISSING, np.nan, counts[:, n]) for n in signals]
        return PlainStretch([(x - self.baseline[n]) / self.adc_gain[n] for n, x in zip(signals, columns, strict=True)])


def plain_record(header: Path) -> PlainRecord | None:
    """Reads the header of a plain record. Returns None for any other kind."""
    raw = header.read_bytes()
    lines = [line.strip() for line in raw.decode().splitlines() if line.strip()] if raw.isascii() else []
    fields = [line for line in lines if not line.startswith("#")]
    record = RECORD.fullmatch(fields[0]) if fields else None
    signals = [match.groups() for line in fields[1:] if (match := SIGNAL.fullmatch(line))]
    if not (record and signals and len(signals) == len(fields) - 1 == int(record[1])):
        return None
    files, gains, baselines, units, names = zip(*signals, strict=True)
    if len(set(files)) > 1 or not all(map(float, gains)):
        return None
    return PlainRecord(
        header.with_name(files[0]).absolute(),
        float(record[2]),
        int(record[3]),
        list(names),
        list(units),
        list(map(float, gains)),
        list(map(int, baselines)),
        [1] * len(names),
        [line.strip(" \t#") for line in lines if line.startswith("#")],
    )
