"""The variables of a MATLAB file, and which of them speak of a given signal."""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from devices.errors import InputError
from devices.files.archives import LARGEST_BYTES, LARGEST_RATIO, RATIO_FROM_BYTES
from devices.files.channels import plain_name

HEADER_NAMES = r"hdr|header|info|meta(data)?|param(eter)?s"  # structs that describe the signals beside them
UNIT_ENDINGS = r"k?hz|[mu]?s(ec)?"


class MatlabSetting(NamedTuple):
    """A variable that speaks of a signal. Of several, the one with the least `distance` is meant."""

    key: str  # its whole path
    value: Any
    distance: tuple[int, int]  # in structs, and then in how loosely it names the signal
    is_general: bool  # it names no signal, as `fs` does not
    unit: str  # at the end of its name, as in `dt_ms`


class MatlabVariables:
    """Each variable under its whole path, such as `rec.ecg`. A scope is a struct's path, such as `rec.`."""

    def __init__(self, path: Path) -> None:
        self.values = dict(_flattened(_load(path)))
        self._by_scope: dict[str, list[tuple[str, str]]] = {}
        for key in self.values:
            scope, name = scope_and_name(key)
            outer, struct = scope_and_name(scope[:-1])
            for one in (scope, outer) if re.fullmatch(HEADER_NAMES, plain_name(struct)) else (scope,):
                self._by_scope.setdefault(one, []).append((key, plain_name(name)))

    def about(self, scope: str, owners: Sequence[str], pattern: str) -> list[MatlabSetting]:
        """The variables in or round this scope whose names fit the pattern, alone or with an owner's, nearest first."""
        found = []
        for steps, outer in enumerate(scopes_round(scope)):
            for key, name in self._by_scope.get(outer, ()):
                if fit := fit_of(name, owners, pattern):
                    found.append(MatlabSetting(key, self.values[key], (steps, fit[0]), fit[0] == len(owners), fit[1]))
        return sorted(found, key=lambda one: one.distance)

    def texts(self, scope: str, owners: Sequence[str], pattern: str) -> list[str]:
        """The texts in the nearest such variable that holds any."""
        return next(filter(any, (texts_in(one.value) for one in self.about(scope, owners, pattern))), [])


def fit_of(name: str, owners: Sequence[str], pattern: str) -> tuple[int, str] | None:
    """Which owner a plain name such as `fsecg` has, and its unit. A name with no owner ranks after them all."""
    if not re.search(pattern, name):
        return None
    for rank, owner in enumerate((*owners, "")):
        if match := re.fullmatch(f"(({owner})({pattern})|({pattern})({owner}))(?P<unit>{UNIT_ENDINGS})?", name):
            return rank, match["unit"] or ""
    return None


def scope_and_name(key: str) -> tuple[str, str]:
    scope, dot, name = key.rpartition(".")
    return scope + dot, name


def scopes_round(scope: str) -> list[str]:
    """This scope and those that hold it, from the inside out."""
    return [scope[: at + 1] for at in reversed(range(len(scope))) if scope[at] == "."] + [""]


def texts_in(value: Any) -> list[str]:
    is_text = isinstance(value, str | list) or (isinstance(value, np.ndarray) and value.dtype.kind in "OU")
    items = value if isinstance(value, list) else np.ravel(value) if is_text else ()
    return [one.strip() if isinstance(one, str) else "" for one in items]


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
    for name, value in variables.items():
        if isinstance(value, list) and any(isinstance(one, dict | list) for one in value):
            if name == "chanlocs":  # EEGLAB's names for the rows of its matrix
                yield f"{scope}labels", [one.get("labels") for one in value if isinstance(one, dict)]
            value = {str(number): one for number, one in enumerate(value, 1)}
        if isinstance(value, dict):
            yield from _flattened(value, f"{scope}{name}.")
        elif not name.startswith("__"):
            yield scope + name, value
