"""The vectors of time in a MATLAB file: which is a signal's, and where it puts the samples."""

import math
import re
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from devices.errors import InputError
from devices.files.channels import plain_name, plain_unit
from devices.files.matlab_variables import fit_of, scopes_round
from devices.files.matlab_vectors import MatlabVector
from devices.files.stamps import for_every_row
from devices.files.table_signals import SAME_RATE
from devices.files.time_column import EPOCH_S, SECONDS, TIME_NAMES, seconds_per_unit
from devices.files.timing import Even, regularise
from devices.hints import Hinted
from dsp.signals import Samples

OWN_TIME_NAMES = rf"({TIME_NAMES})s?|timevec(tor)?|tvec"
LOOSE_TIME_NAMES = r"t.*|.*(_t|(?-i:[a-z]T))|.*(time|zeit).*"  # such as `t_ecg`, which must also run one way
ONE_WAY = 0.6  # the least share by which a time's steps in one direction outnumber the others
DAY_S = 86400.0
DATENUM_OF_1970 = 719_529  # MATLAB counts days from the year 0


class MatlabTime(NamedTuple):
    """A signal's vector of time, with a distance as a `MatlabSetting` has. With None, it is another signal's."""

    vector: MatlabVector
    distance: tuple[int, int] | None


def is_time(vector: MatlabVector) -> bool:
    is_loose = re.fullmatch(LOOSE_TIME_NAMES, vector.name, re.IGNORECASE) and _runs_one_way(vector.samples)
    return bool(is_loose or re.fullmatch(TIME_NAMES, plain_name(vector.name)))


def time_of(vector: MatlabVector, owners: Sequence[str], times: Sequence[MatlabVector]) -> MatlabTime | None:
    """The nearest time that is as long as the signal."""
    scopes = scopes_round(vector.scope)
    fitting = [one for one in times if len(one.samples) == len(vector.samples)]
    fitting.sort(key=lambda one: one.cell != vector.cell)
    near = []
    for time in fitting:
        if (time.scope, time.variable) == (vector.scope, vector.variable):  # a column of the same matrix
            near.append(((0, 0), time))
        elif time.scope in scopes and (fit := fit_of(plain_name(_stem(time)), owners, OWN_TIME_NAMES)):
            near.append(((scopes.index(time.scope), fit[0]), time))
    if near:
        distance, time = min(near, key=lambda one: one[0])
        return MatlabTime(time, distance)
    return MatlabTime(fitting[0], None) if fitting else None


def by_time(
    path: Path, samples: Samples, time: MatlabVector, stated_hz: float | None, remark: Callable[[str], None]
) -> tuple[Even, datetime | None]:
    """The samples evenly spaced, and the date of the first if the time is one. Raises InputError if it is of no use."""
    stamps = for_every_row(np.asarray(time.samples, float), np.isfinite(samples))
    if not _runs_one_way(stamps):
        raise InputError(path, Hinted(f"its times, {time.name}, do not advance", "give {rate_hz}"))
    unit_s = _unit_s(path, stamps, time.unit, stated_hz)
    first = float(stamps[np.isfinite(stamps)][0])
    even = regularise(path, (stamps - first) * unit_s, [samples], remark, stated_hz)
    origin_s = even.origin_s + first * unit_s
    return even._replace(origin_s=origin_s), _datenum(origin_s) if unit_s == DAY_S else unix_date(origin_s)


def unix_date(time_s: float) -> datetime | None:
    return datetime.fromtimestamp(time_s).astimezone() if EPOCH_S[0] < time_s < EPOCH_S[1] else None


def _datenum(time_s: float) -> datetime | None:
    since_s = time_s - DATENUM_OF_1970 * DAY_S
    return datetime(1970, 1, 1) + timedelta(seconds=round(since_s, 3)) if EPOCH_S[0] < since_s < EPOCH_S[1] else None


def _unit_s(path: Path, stamps: Samples, unit: str, stated_hz: float | None) -> float:
    """The unit of the stamps. A stated rate settles it where steps of one may be milliseconds or a count."""
    if plain_unit(unit) in SECONDS:
        return SECONDS[plain_unit(unit)]
    step = float(np.median(np.abs(np.diff(stamps[np.isfinite(stamps)]))))
    for unit_s in (1.0, 1e-3, 1e-6, 60.0):
        if stated_hz and math.isclose(step * unit_s * stated_hz, 1, rel_tol=SAME_RATE):
            return unit_s
    return seconds_per_unit(path, stamps, "", ())


def _stem(time: MatlabVector) -> str:
    return time.name if time.cell is None else time.name.removesuffix(f"_{time.place[0] + 1}")


def _runs_one_way(stamps: Samples) -> bool:
    signs = np.sign(np.diff(np.asarray(stamps[np.isfinite(stamps)], float)))
    return bool(abs(signs.sum()) > max(1, ONE_WAY * np.count_nonzero(signs)))
