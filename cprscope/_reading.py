"""Reads a recording into arrays."""

import math
import os
from functools import cached_property
from pathlib import Path

import pandas as pd

from app.review.case import Case
from cprscope._arrays import checked_rate
from devices.errors import InputError
from devices.hints import FLAGS, respelled
from devices.recording import Beside, Request
from dsp.signals import Samples

KEYWORDS = {option: f"read(..., {option}=)" for option in FLAGS}


class Signals:
    """A recording as it was measured. `read` makes one, and `analyze` takes it.

    Attributes:
        duration_s: Its length.
        rates_hz: Each channel's samples a second, by a name that carries its unit, such as `ecg_mv`.
        remarks: What was lost or guessed in reading it.
    """

    def __init__(self, case: Case) -> None:
        self._case = case
        self.remarks = [respelled(remark, KEYWORDS) for remark in case.recording.remarks]
        self.duration_s = case.duration_s
        self.rates_hz = {channel.value: rate_hz for channel, rate_hz in case.recording.rates_hz.items()}

    @cached_property
    def channels(self) -> dict[str, Samples]:
        """Each channel's samples, at its own rate. A missing one is NaN."""
        block = self._case.recording.read(0, self.duration_s)
        return {channel.value: samples for channel, samples in block.items()}

    @cached_property
    def events(self) -> pd.DataFrame:
        """The recording's shocks, markers and other events, with the columns `time_s`, `kind` and `text`."""
        rows = [(event.time_s, event.kind.value, event.text) for event in self._case.events]
        return pd.DataFrame(rows, columns=["time_s", "kind", "text"])

    def __repr__(self) -> str:
        channels = ", ".join(f"{name} at {rate_hz:g} Hz" for name, rate_hz in self.rates_hz.items())
        return f"<Signals of {self._case.path.name}: {self.duration_s:g} s; {channels}>"


def read(
    path: str | os.PathLike[str],
    *,
    rate_hz: float | None = None,
    ecg: str | int | None = None,
    ecg_unit: str | None = None,
    depth: str | int | None = None,
    depth_unit: str | None = None,
    acc: str | int | None = None,
    acc_unit: str | None = None,
    scale: float | None = None,
    join: str | os.PathLike[str] | None = None,
    offset_s: float | None = None,
) -> Signals:
    """Opens a recording in any format that the monitor opens. The keywords settle what a file leaves open.

    >>> cprscope.read("case.csv", ecg="Lead II", ecg_unit="uV").channels["ecg_mv"]

    Args:
        path: The file, or the folder or archive that holds it.
        rate_hz: Its samples a second.
        ecg, depth, acc: A channel's name, or its place counted from 1. `acc` may be three, between commas.
        ecg_unit, depth_unit, acc_unit: Its unit.
        scale: Millivolts, millimetres or g for each count.
        join: A further file of the same case, such as a phone's log.
        offset_s: How much later than the first that one began. By default their clocks say.

    Raises:
        InputError: The file is missing, damaged or ambiguous. The message names the cause.
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must name a file, but is a {type(path).__name__}; arrays go by keyword, as in ecg_mv=")
    if scale is not None and not 0 < scale < math.inf:
        raise ValueError(f"scale must be above zero, but is {scale}")
    if offset_s is not None and (join is None or not math.isfinite(offset_s)):
        raise ValueError(f"offset_s is {offset_s}, but must be a number of seconds for the file that join= names")
    request = Request(
        rate_hz=None if rate_hz is None else checked_rate(rate_hz),
        ecg=_text(ecg),
        ecg_unit=_text(ecg_unit),
        depth=_text(depth),
        depth_unit=_text(depth_unit),
        acc=_text(acc),
        acc_unit=_text(acc_unit),
        scale=scale,
        beside=() if join is None else (Beside(Path(join).expanduser(), offset_s),),
    )
    try:
        return Signals(Case(Path(path).expanduser(), request))
    except InputError as error:
        raise InputError(error.args[0], respelled(error.cause, KEYWORDS)) from None


def _text(word: str | int | None) -> str | None:
    return None if word is None else str(word)
