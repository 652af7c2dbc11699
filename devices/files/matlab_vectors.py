"""The signals among a MATLAB file's variables, each with its name and unit."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from devices.errors import InputError
from devices.files.channels import is_channels_name, plain_name
from devices.files.headings import name_and_unit
from devices.files.matlab_variables import MatlabVariables, scope_and_name, texts_in
from devices.files.time_column import TIME_NAMES
from devices.recording import Request, check_duration
from dsp.signals import Samples

FEWEST_SAMPLES = 50
MOST_CHANNELS = 300
BETWEEN_BLOCKS_S = 2.0
LABEL_NAMES = r"labels?|(channel|signal|lead|sig|chan|ch|column)?names|channels|leads|titles"
TITLE_NAMES = r"(channel|signal)?name|title"  # of a struct that is one channel
UNIT_NAMES = r"units?"
MATRIX_NAMES = r"data|val|values?|signals?|sig|samples|record|x|y"  # which say nothing of what it holds


class MatlabVector(NamedTuple):
    """One signal. `scope` is the path of the struct that holds it, and `variable` its own name there."""

    name: str
    unit: str
    samples: Samples
    scope: str = ""
    variable: str = ""
    rate_hz: float | None = None
    place: tuple[int, int] = (0, 1)  # which of how many signals in that variable it is
    cell: int | None = None  # in a cell array


def vectors_in(variables: MatlabVariables, request: Request) -> list[MatlabVector]:
    """Every long vector, and every row of a long matrix, in structs and cell arrays too."""
    if "datastart" in variables.values:
        return list(_labchart(variables.values, request))
    lengths = {max(value.shape) for value in variables.values.values() if _is_long(value)}
    vectors: list[MatlabVector] = []
    for key, value in variables.values.items():
        rows = list(_rows(key, value, request))
        if rows and len(vectors) < MOST_CHANNELS:
            vectors += _named(key, rows, variables, lengths, request)
        if len(vectors) >= MOST_CHANNELS:
            request.remark(f"no more than its first {MOST_CHANNELS} vectors are read")
            break
    return vectors[:MOST_CHANNELS]


def own_names(variable: str) -> list[str]:
    """Patterns for the names by which other variables may mean this one: `acc_x_g` is also `acc_x` and `acc`."""
    stem = name_and_unit(variable)[0]
    names = (variable, stem, re.sub(r"_[xyzXYZ]$|(?<=[a-z])[XYZ]$", "", stem))
    return [name for name in dict.fromkeys(map(plain_name, names)) if name]


def _is_long(value: Any) -> bool:
    is_numeric = isinstance(value, np.ndarray) and value.dtype.kind in "fiuc"
    return is_numeric and value.size > 0 and max(value.shape, default=0) >= FEWEST_SAMPLES


def _rows(key: str, value: Any, request: Request, cell: int | None = None) -> Iterator[tuple[int | None, Samples]]:
    """The signals in a variable, each with the number of its cell if it is in one."""
    if isinstance(value, np.ndarray) and value.dtype.names:
        request.remark("it holds a MATLAB object, such as a table, which is left out; save its columns as vectors")
    elif isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype.kind == "O"):
        for number, one in enumerate(value if isinstance(value, list) else value.ravel("F")):
            yield from _rows(key, one, request, number if cell is None else cell)
    elif _is_long(value) and (value.ndim > 2 or value.dtype.kind == "c"):
        request.remark(f"{key} is left out, as it is neither a vector nor a matrix of real numbers")
    elif _is_long(value):
        yield from ((cell, row) for row in np.atleast_2d(value.T if len(value) == max(value.shape) else value))


def _named(
    key: str, rows: list[tuple[int | None, Samples]], variables: MatlabVariables, lengths: set[int], request: Request
) -> Iterator[MatlabVector]:
    scope, variable = scope_and_name(key)
    is_unnamed = bool(re.fullmatch(MATRIX_NAMES, plain_name(variable)))
    stem, own_unit = name_and_unit(scope_and_name(scope[:-1])[1] if is_unnamed and scope else variable)
    cells = len({cell for cell, _ in rows})
    takes_labels = (is_unnamed or len(rows) > 1) and not re.fullmatch(TIME_NAMES, plain_name(stem))
    labels = _labels(variables, key, stem, len(rows), cells) if takes_labels else []
    # Cells may be channels, trials or pieces. They are pieces if together they are as long as another vector.
    if not labels and 1 < cells == len(rows) and sum(len(row) for _, row in rows) in lengths:
        request.remark(f"the {cells} cells of {key} are read one after another")
        rows = [(None, np.concatenate([row for _, row in rows]))]
    labels = labels or ([stem] if len(rows) == 1 else [f"{stem}_{one}" for one in _suffixes(stem, len(rows))])
    units = variables.texts(scope, own_names(variable), UNIT_NAMES)
    units = _for_each_row(units * len(rows) if len(units) == 1 else units, len(rows), cells) or [""] * len(rows)
    for number, (cell, samples) in enumerate(rows[:MOST_CHANNELS]):
        name, in_label = name_and_unit(labels[number])
        unit = in_label or own_unit or units[number]
        yield MatlabVector(name, unit, samples, scope, variable, place=(number, len(rows)), cell=cell)


def _labels(variables: MatlabVariables, key: str, stem: str, count: int, cells: int) -> list[str]:
    """The name that the file gives each of a variable's signals; none unless it names them all."""
    scope, variable = scope_and_name(key)
    labels = variables.texts(scope, own_names(variable), LABEL_NAMES)
    if count == 1 and scope:
        titles = (one for one in variables.about(scope, (), TITLE_NAMES) if one.distance[0] == 0)
        labels = labels if len(labels) == 1 else next((texts_in(one.value) for one in titles), [])
        if is_channels_name(stem) and not any(is_channels_name(name_and_unit(label)[0]) for label in labels):
            return []  # the struct's own name says more
    return _for_each_row(labels, count, cells) if all(labels) else []


def _for_each_row(texts: list[str], count: int, cells: int) -> list[str]:
    """One text for each row, or none. Cells that each hold a matrix, as FieldTrip's trials do, share theirs."""
    return texts if len(texts) == count else texts * cells if 1 < len(texts) == count / cells else []


def _suffixes(stem: str, count: int) -> list[str]:
    is_axes = count == 3 and plain_name(stem).startswith(("acc", "gyr"))
    return list("xyz") if is_axes else [str(number) for number in range(1, count + 1)]


def _labchart(variables: Mapping[str, Any], request: Request) -> Iterator[MatlabVector]:
    """LabChart puts all its samples in one vector, with the limits of each channel's blocks, counted from 1."""
    try:
        titles, unit_texts = texts_in(variables["titles"]), texts_in(variables["unittext"])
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
            yield MatlabVector(title, unit_texts[unit - 1] if unit > 0 else "", samples[:-1], rate_hz=rate_hz)
    except (KeyError, IndexError, TypeError) as error:
        raise InputError("", "it is not as LabChart exports it") from error
