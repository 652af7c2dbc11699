"""MATLAB files up to version 7: vectors or a matrix with a rate or a time, and the exports of BIOPAC and LabChart."""

import re
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from devices.errors import InputError
from devices.files import time_column
from devices.files.archives import LARGEST_BYTES, LARGEST_RATIO, RATIO_FROM_BYTES
from devices.files.channels import plain_name, plain_unit, recognise
from devices.files.headings import name_and_unit
from devices.files.motion import conventional
from devices.files.timing import regularise
from devices.hints import Hinted
from devices.recording import Ambiguous, InMemory, Request, check_duration
from dsp.signals import Channel, Samples

FEWEST_SAMPLES = 50
MOST_CHANNELS = 300
BETWEEN_BLOCKS_S = 2.0
RATE_NAMES = r"fs|sr|srate|freq|frequency|hz|rate|samp(le|ling)?(rate|freq(uency)?)(hz)?|fshz|fsample"
INTERVAL_NAMES = r"dt|ts|isi|(sample|sampling)?interval"
LABEL_NAMES = r"labels?|(channel|signal|lead|sig|chan|ch|column)?names|channels|leads|titles"
UNIT_NAMES = r"units?"
MATRIX_NAMES = r"data|val|values?|signals?|sig|x|y"  # which say nothing of what it holds


class _Vector(NamedTuple):
    """One signal. `scope` is the path of the struct that holds it, and `variable` its own name there."""

    name: str
    unit: str
    samples: Samples
    scope: str = ""
    variable: str = ""
    rate_hz: float | None = None


class MatlabRecording(InMemory):
    """The long vectors of a MATLAB file, at any depth of structs. Each finds its rate and unit in the nearest one."""

    description = "MATLAB"
    patterns = ("*.mat",)

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        is_old = path.suffix.lower() == ".mat" and 0 in start[:4]  # version 4 has no mark
        return (start.startswith(b"MATLAB 5") or is_old) and not path.with_suffix(".hea").is_file()

    def __init__(self, path: Path, request: Request) -> None:
        variables = dict(_flattened(_load(path)))
        vectors = list(_labchart(variables, request) if "datastart" in variables else _vectors(variables))
        times = [one for one in vectors if re.fullmatch(time_column.TIME_NAMES, plain_name(one.name))]
        vectors = [one for one in vectors if not any(one is time for time in times)][:MOST_CHANNELS]
        names = [one.name for one in vectors]
        timed: dict[tuple[float, float], dict[Channel, Samples]] = {}
        for channel, column in recognise(path, names, [one.unit for one in vectors], request).items():
            vector = vectors[column.number]
            rate_hz, start_s, samples = _in_time(path, vector, variables, times, request)
            timed.setdefault((rate_hz, start_s), {})[channel] = samples * column.scale
        self.hold_segments(
            path,
            {
                channel: (rate_hz, [(start_s, samples)])
                for (rate_hz, start_s), signals in timed.items()
                for channel, samples in conventional(_equally_long(signals), rate_hz).items()
            },
        )


def _load(path: Path) -> dict[str, Any]:
    from scipy import io

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            claimed = sum(8 * float(np.prod(shape, dtype=float)) for _, shape, _ in io.whosmat(path))
            if claimed <= min(LARGEST_BYTES, max(RATIO_FROM_BYTES, LARGEST_RATIO * path.stat().st_size)):
                return dict(io.loadmat(path, simplify_cells=True))
    except MemoryError:
        raise
    except Exception as error:  # scipy reports damage with whatever its parser trips over
        raise InputError(path, "the MATLAB file is cut off or damaged") from error
    raise InputError(path, f"it unpacks to more than {LARGEST_RATIO} times its size, as no recording does")


def _flattened(variables: Mapping[str, Any], scope: str = "") -> Iterator[tuple[str, Any]]:
    """Each variable under its whole path, such as `rec.ecg`."""
    for name, value in variables.items():
        if isinstance(value, list) and value and all(isinstance(one, dict) for one in value):
            value = {str(number): one for number, one in enumerate(value, 1)}
        if isinstance(value, dict):
            yield from _flattened(value, f"{scope}{name}.")
        elif not name.startswith("__"):
            yield scope + name, value


def _nearest(variables: Mapping[str, Any], scope: str, variable: str, pattern: str) -> Any:
    """The value whose name fits the pattern: this variable's own, as in `fs_ecg`, or else that of a struct round it."""
    own = re.escape(plain_name(variable))
    scopes = sorted({key[: key.rfind(".") + 1] for key in variables if scope.startswith(key[: key.rfind(".") + 1])})
    for prefix in reversed(scopes):
        local = {key[len(prefix) :]: value for key, value in variables.items() if key.startswith(prefix)}
        for wanted in (f"{own}({pattern})|({pattern}){own}", pattern):
            for name, value in local.items():
                if "." not in name and re.fullmatch(wanted, plain_name(name)):
                    return value
    return None


def _texts(value: Any) -> list[str]:
    return [one.strip() if isinstance(one, str) else "" for one in np.atleast_1d(np.array(value, object)).ravel()]


def _number(value: Any) -> float | None:
    is_one = value is not None and np.size(value) == 1 and np.asarray(value).dtype.kind in "fiu"
    return float(np.ravel(value)[0]) if is_one and 0 < float(np.ravel(value)[0]) < np.inf else None


def _vectors(variables: Mapping[str, Any]) -> Iterator[_Vector]:
    for key, value in variables.items():
        is_numeric = isinstance(value, np.ndarray) and value.dtype.kind in "fiu"
        if not (is_numeric and value.ndim <= 2 and max(value.shape, default=0) >= FEWEST_SAMPLES):
            continue
        scope, variable = key[: key.rfind(".") + 1], key.rpartition(".")[2]
        rows = np.atleast_2d(value.T if value.shape[0] == max(value.shape) else value)[:MOST_CHANNELS]
        labels, units = (_texts(_nearest(variables, scope, variable, one)) for one in (LABEL_NAMES, UNIT_NAMES))
        is_unnamed = re.fullmatch(MATRIX_NAMES, plain_name(variable))
        stem, own_unit = name_and_unit(scope.rstrip(".").rpartition(".")[2] if is_unnamed and scope else variable)
        if not (len(labels) == len(rows) and all(labels) and (is_unnamed or len(rows) > 1)):
            labels = [stem] if len(rows) == 1 else [f"{stem}_{one}" for one in _suffixes(stem, len(rows))]
        units = units if len(units) == len(rows) else units * len(rows) if len(units) == 1 else [""] * len(rows)
        for label, unit, samples in zip(labels, units, rows, strict=True):
            name, in_label = name_and_unit(label)
            yield _Vector(name, in_label or own_unit or unit, samples, scope, variable)


def _suffixes(stem: str, count: int) -> list[str]:
    is_axes = count == 3 and plain_name(stem).startswith(("acc", "gyr"))
    return list("xyz") if is_axes else [str(number) for number in range(1, count + 1)]


def _labchart(variables: Mapping[str, Any], request: Request) -> Iterator[_Vector]:
    """LabChart puts all its samples in one vector, with the limits of each channel's blocks, counted from 1."""
    try:
        titles, unit_texts = _texts(variables["titles"]), _texts(variables["unittext"])
        tables = ("datastart", "dataend", "samplerate", "unittextmap")
        starts, ends, rates_hz, units = (np.reshape(variables[name], (len(titles), -1)) for name in tables)
        if starts.shape[1] > 1:
            request.remark("its blocks are put one after another, with gaps whose length is not the true one")
        if "scaleunits" in variables:
            raise InputError("", "LabChart saved it as 16-bit counts; export it as floating point")
        lengths_s = np.where(starts > 0, (ends - starts + 1) / np.maximum(rates_hz, 1e-9), 0).max(axis=0)
        begins_s = np.append(0, np.cumsum(lengths_s + BETWEEN_BLOCKS_S))
        check_duration(Path(), begins_s[-1])
        for row, title in enumerate(titles):
            if not len(blocks := np.flatnonzero(starts[row] > 0)):
                continue
            rate_hz, unit = float(rates_hz[row, blocks[0]]), int(units[row, blocks[0]])
            samples = np.full(round((begins_s[-1] - BETWEEN_BLOCKS_S) * rate_hz) + 1, np.nan)
            for block in blocks:
                if (rates_hz[row, block], units[row, block]) != (rate_hz, unit):
                    request.remark(f"block {block + 1} of {title} is left out, as its rate or its unit is another")
                    continue
                part = variables["data"][int(starts[row, block]) - 1 : int(ends[row, block])]
                samples[round(begins_s[block] * rate_hz) :][: len(part)] = part
            yield _Vector(title, unit_texts[unit - 1] if unit > 0 else "", samples[:-1], rate_hz=rate_hz)
    except (KeyError, IndexError, TypeError) as error:
        raise InputError("", "it is not as LabChart exports it") from error


def _in_time(
    path: Path, vector: _Vector, variables: Mapping[str, Any], times: list[_Vector], request: Request
) -> tuple[float, float, Samples]:
    """A signal's rate, its start, and its even samples."""
    samples = np.asarray(vector.samples, float)
    if rate_hz := vector.rate_hz or _stated_hz(vector, variables):
        return rate_hz, 0.0, samples
    if request.rate_hz:
        return request.rate_hz, 0.0, samples
    fitting = [one for one in times if len(one.samples) == len(samples)]
    if not (time := next((one for one in fitting if one.scope == vector.scope), next(iter(fitting), None))):
        cause = Hinted("it has neither a sampling rate, such as fs, nor a time", "give {rate_hz} in samples a second")
        raise Ambiguous(path, cause).among(request.notes.columns)
    stamps = np.asarray(time.samples, float)
    unit = time.unit if plain_unit(time.unit) in time_column.SECONDS else ""
    unit_s = time_column.seconds_per_unit(path, stamps, unit, request.notes.columns)
    even = regularise(path, stamps * unit_s, [samples], request.remark)
    return even.rate_hz, even.origin_s, even.columns[0]


def _stated_hz(vector: _Vector, variables: Mapping[str, Any]) -> float | None:
    if rate_hz := _number(_nearest(variables, vector.scope, vector.variable, RATE_NAMES)):
        return rate_hz
    interval = _number(_nearest(variables, vector.scope, vector.variable, INTERVAL_NAMES))
    unit = _texts(_nearest(variables, vector.scope, vector.variable, f"({INTERVAL_NAMES})units?"))[0]
    return round(1 / (interval * time_column.SECONDS.get(plain_unit(unit), 1.0)), 6) if interval else None


def _equally_long(signals: dict[Channel, Samples]) -> dict[Channel, Samples]:
    longest = max(map(len, signals.values()))
    return {c: np.pad(x, (0, longest - len(x)), constant_values=np.nan) for c, x in signals.items()}


FORMAT = MatlabRecording
