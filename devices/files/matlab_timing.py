"""Lays a MATLAB file's signals on one time axis, by weighing their stated rates, their times and their lengths."""

import math
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from devices.errors import InputError
from devices.files.channels import plain_name
from devices.files.matlab_rates import MatlabRate, own_number, owners_of, stated_rates
from devices.files.matlab_times import MatlabTime, by_time, time_of, unix_date
from devices.files.matlab_variables import MatlabSetting, MatlabVariables
from devices.files.matlab_vectors import MatlabVector
from devices.files.table_signals import SAME_RATE
from devices.files.time_column import SECONDS
from devices.hints import Hinted, without_hint
from devices.recording import Ambiguous, Request, iso_time, known_start
from dsp.signals import Channel, Samples

START_NAMES = r"start(time)?|t0|tstart"
SAME_LENGTH_S = 1.0
NEARLY_AS_LONG = 0.05  # the share by which signals of one rate may differ in length
SAME_START_S = 0.1


class TimedSignal(NamedTuple):
    """Even samples. `start_s` is on the file's clock, and None if the file does not say."""

    name: str
    samples: Samples
    rate_hz: float
    start_s: float | None = None
    started: datetime | None = None
    is_rate_shared: bool = False  # it is stated for several signals, and so may be meant for only some

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.rate_hz


class MatlabTiming:
    """Finds each signal's rate and start. The first signal leads, as the ECG does where there is one."""

    def __init__(self, path: Path, variables: MatlabVariables, times: Sequence[MatlabVector], request: Request) -> None:
        self._path = path
        self._variables = variables
        self._times = times
        self._request = request

    def timed(self, vectors: Mapping[Channel, MatlabVector]) -> dict[Channel, TimedSignal]:
        """The signals whose rate is known, each with a start. A remark names the others."""
        found: dict[Channel, TimedSignal] = {}
        for channel, vector in vectors.items():
            signal: TimedSignal | None
            try:
                signal = self._alone(vector, channel, list(vectors.values()))
            except InputError as error:
                signal = self._failing_that(vector, list(found.values()), error.cause)
            if signal and self._fits(signal, list(found.values())):
                found[channel] = signal
        return {channel: self._with_start(signal, list(found.values())) for channel, signal in found.items()}

    def _alone(self, vector: MatlabVector, channel: Channel, vectors: Sequence[MatlabVector]) -> TimedSignal:
        """A signal by what the file says of it. Raises InputError if that gives no rate."""
        samples = np.asarray(vector.samples, float)
        if vector.rate_hz:
            return TimedSignal(vector.name, samples, vector.rate_hz)
        rates = stated_rates(vector, channel, self._variables)
        if self._request.rate_hz:  # which is surer than a vague name
            rates = [one for one in rates if not (one.is_vague and _is_shared(one.setting, vector, vectors))]
        rate = rates[0] if len(rates) == 1 else None
        owners = owners_of(vector, channel)
        time = time_of(vector, owners, self._times)
        if time and (signal := self._by_its_time(vector, samples, time, rate)):
            return signal._replace(started=signal.started or self._stated_date(vector, owners))
        if not rate:
            names = " and ".join(one.setting.key for one in rates)
            cause = f"{names} give {vector.name} different sampling rates"
            lacks = f"{vector.name} has neither a sampling rate, such as fs, nor a time"
            raise InputError(self._path, Hinted(cause if rates else lacks, "give {rate_hz} in samples a second"))
        self._remark_on_doubts(vector, rate, vectors)
        start_s, started = self._stated_start_s(vector, owners, vectors), self._stated_date(vector, owners)
        return TimedSignal(vector.name, samples, rate.hz, start_s, started, _is_shared(rate.setting, vector, vectors))

    def _by_its_time(
        self, vector: MatlabVector, samples: Samples, time: MatlabTime, rate: MatlabRate | None
    ) -> TimedSignal | None:
        """A signal by its vector of time; None if its stated rate is to be believed before that."""
        remarks: list[str] = []
        try:
            even, started = by_time(self._path, samples, time.vector, rate.hz if rate else None, remarks.append)
        except InputError:
            if not rate:
                raise
            self._request.remark(f"its times are of no use, so {vector.name} is read at the rate in {rate.setting.key}")
            return None
        rate_hz = even.rate_hz
        if rate and not rate.is_vague:
            if math.isclose(rate.hz, rate_hz, rel_tol=SAME_RATE):
                rate_hz = rate.hz
            elif self._is_rate_believed(vector.name, rate, time, rate_hz):
                return None
        if time.distance is None:
            remarks.append(f"{time.vector.name} is taken for the time of {vector.name}, since they are equally long")
        if self._request.rate_hz:  # which sets the times aside, but for how they relate the signals to each other
            has_gaps = len(even.columns[0]) > len(samples)
            remarks = ["the gaps in its times are ignored, as a rate is given"] if has_gaps else []
            even = even._replace(columns=[samples])
        for words in remarks:
            self._request.remark(words)
        return TimedSignal(vector.name, even.columns[0], rate_hz, even.origin_s, started)

    def _is_rate_believed(self, name: str, rate: MatlabRate, time: MatlabTime, times_hz: float) -> bool:
        """Where a rate and a time disagree, the one that is more the signal's own counts, and else the time."""
        is_nearer = time.distance is None or rate.setting.distance < time.distance
        self._request.remark(
            f"{rate.setting.key} gives {name} {rate.hz:g} samples a second and {time.vector.name} gives it "
            f"{times_hz:.4g}; it is read at {rate.hz if is_nearer else times_hz:.4g}"
        )
        return is_nearer

    def _remark_on_doubts(self, vector: MatlabVector, rate: MatlabRate, vectors: Sequence[MatlabVector]) -> None:
        if self._request.rate_hz:
            return
        if rate.is_vague:
            words = f"{rate.setting.key} is taken to give the sampling rate, {rate.hz:g} a second"
            self._request.remark(Hinted(words, "give {rate_hz} if that is wrong"))
        lengths = {len(one.samples) for one in vectors}
        for time in (one for one in self._times if one.scope == vector.scope and len(one.samples) not in lengths):
            self._request.remark(f"its times, {time.name}, are not used, as they are not as many as a signal's samples")

    def _failing_that(self, vector: MatlabVector, before: Sequence[TimedSignal], cause: str) -> TimedSignal | None:
        """A signal for which the file gives no rate: at that of one as long, or at the one that is asked for."""
        samples = np.asarray(vector.samples, float)
        if twin := next((one for one in before if len(one.samples) == len(samples)), None):
            if not self._request.rate_hz:
                self._request.remark(
                    f"{vector.name} is taken to have the rate of {twin.name}, as they are equally long"
                )
            return twin._replace(name=vector.name, samples=samples)
        if before:
            self._leave_out(vector.name, without_hint(cause))
            return None
        if not self._request.rate_hz:
            raise Ambiguous(self._path, cause).among(self._request.notes.columns)
        return TimedSignal(vector.name, samples, self._request.rate_hz)

    def _fits(self, signal: TimedSignal, before: Sequence[TimedSignal]) -> bool:
        """Whether a shared rate can be this signal's. Half the samples may be half the rate, or half the time."""
        alike = [one for one in before if one.rate_hz == signal.rate_hz]
        if not (signal.is_rate_shared and alike) or any(_as_long(signal, one, NEARLY_AS_LONG) for one in before):
            return True
        lengths = f"it has {len(signal.samples)} samples and {alike[0].name} {len(alike[0].samples)}"
        self._leave_out(signal.name, f"{lengths}, so their rates may differ")
        return False

    def _leave_out(self, name: str, cause: str) -> None:
        self._request.remark(f"{name} is left out, as {cause}; save its own rate in the file as fs_{plain_name(name)}")

    def _with_start(self, signal: TimedSignal, signals: Sequence[TimedSignal]) -> TimedSignal:
        """A signal with no start begins with the first that has one, or at zero if that one then lies within it."""
        if signal.start_s is not None:
            return signal
        timed = (one for one in signals if one.start_s is not None)
        other = min(timed, key=lambda one: one.start_s or 0.0, default=signals[0])
        start_s = other.start_s or 0.0
        if SAME_START_S < start_s < signal.duration_s - other.duration_s + SAME_LENGTH_S and not _as_long(
            signal, other
        ):
            self._request.remark(f"{signal.name} has no time, and is taken to begin {start_s:g} s before {other.name}")
            return signal._replace(start_s=0.0)
        if not _as_long(signal, other):
            lengths = f"{signal.name} lasts {signal.duration_s:.0f} s and {other.name} {other.duration_s:.0f} s"
            self._request.remark(f"{lengths}; they are taken to begin together")
        return signal._replace(start_s=start_s)

    def _stated_start_s(
        self, vector: MatlabVector, owners: Sequence[str], vectors: Sequence[MatlabVector]
    ) -> float | None:
        """A signal's own start, as Spike2 gives it. One that all share moves none against another."""
        for setting in self._variables.about(vector.scope, owners, START_NAMES):
            if not _is_shared(setting, vector, vectors) and (start := own_number(setting.value, vector)) is not None:
                start_s = start * SECONDS.get(setting.unit, 1.0)
                if abs(start_s) > SAME_START_S and len(vectors) > 1 and not unix_date(start_s):
                    self._request.remark(f"by {setting.key}, {vector.name} is taken to begin at {start_s:g} s")
                return start_s
        return None

    def _stated_date(self, vector: MatlabVector, owners: Sequence[str]) -> datetime | None:
        for setting in self._variables.about(vector.scope, owners, START_NAMES):
            is_moment = isinstance(setting.value, str) and ":" in setting.value
            date = iso_time(setting.value) if is_moment else unix_date(own_number(setting.value, vector) or 0.0)
            if known_start(date):
                return date
        return None


def _is_shared(setting: MatlabSetting, vector: MatlabVector, vectors: Sequence[MatlabVector]) -> bool:
    """Whether a variable speaks of other signals as much as of this one."""
    is_one = not isinstance(setting.value, np.ndarray)
    has_company = setting.distance[0] > 0 or sum(one.scope.startswith(vector.scope) for one in vectors) > 1
    return setting.is_general and is_one and has_company


def _as_long(one: TimedSignal, other: TimedSignal, share: float = 0.0) -> bool:
    return math.isclose(one.duration_s, other.duration_s, rel_tol=share, abs_tol=SAME_LENGTH_S)
