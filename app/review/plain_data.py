"""Turns plain data into JSON and back, with its types. Unlike a pickle, what is read never calls any code."""

import json
import sys
from array import array
from base64 import b64decode, b64encode
from collections import Counter, deque
from collections.abc import Callable, Collection
from dataclasses import is_dataclass
from enum import Enum
from typing import Any

import numpy as np

OWN_PACKAGES = ("app", "devices", "dsp")
COLLECTIONS: dict[str, Callable[[Any], Any]] = {kind.__name__: kind for kind in (list, tuple, set, frozenset)}
NUMERIC = "biufc"  # of numpy's kinds; the others can hold objects


def packed(value: object) -> bytes:
    """Raises TypeError for what is not plain data, such as a function."""
    return json.dumps(_as_json(value), separators=(",", ":")).encode()


def unpacked(content: bytes, holders: Collection[type] = ()) -> Any:
    """The value again. Raises ValueError if it is damaged.

    It may hold our own enums, named tuples and dataclasses, and of all other classes only the `holders`.
    """
    try:
        return _from_json(json.loads(content), holders)
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError, OverflowError) as error:
        raise ValueError("it is not plain data") from error


def holders_in(value: object) -> set[type]:
    """The class of an object, and those of the objects in its attributes."""
    if type(value).__module__.partition(".")[0] not in OWN_PACKAGES or isinstance(value, Enum):
        return set()
    return {type(value)}.union(*map(holders_in, getattr(value, "__dict__", {}).values()))


def _as_json(value: Any) -> Any:
    """A number, a text or None as it is; anything else as a list that begins with its kind."""
    kind = type(value)
    if value is None or kind in (bool, int, float, str):
        return value
    if kind in COLLECTIONS.values():
        return [kind.__name__, *map(_as_json, value)]
    if kind in (dict, Counter):
        return [kind.__name__, *([_as_json(key), _as_json(one)] for key, one in value.items())]
    if kind is deque:
        return ["deque", value.maxlen, *map(_as_json, value)]
    if kind is range:
        return ["range", value.start, value.stop, value.step]
    if kind is array:
        return ["array", value.typecode, value.tolist()]
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in NUMERIC:
        shape = value.shape if isinstance(value, np.ndarray) else None
        return ["numpy", value.dtype.str, shape, b64encode(value.tobytes()).decode()]
    return [f"{kind.__module__}:{kind.__name__}", *map(_as_json, _parts_of(value))]


def _parts_of(value: Any) -> Collection[Any]:
    if isinstance(value, Enum):
        return [value.value]
    if isinstance(value, tuple):
        return value
    if is_dataclass(value) and not hasattr(value, "__dict__"):
        return [{name: getattr(value, name) for name in value.__dataclass_fields__}]
    if holders_in(value) and not isinstance(value, dict | list | set | str | int | float):
        return [vars(value)]
    raise TypeError(f"a {type(value).__name__} is not plain data")


def _from_json(stored: Any, holders: Collection[type]) -> Any:
    if not isinstance(stored, list):
        return stored
    kind, *parts = stored
    if kind == "array":
        return array(*parts)
    if kind == "numpy":
        return _as_numpy(*parts)
    if kind in ("dict", "Counter"):
        items = {_from_json(key, holders): _from_json(one, holders) for key, one in parts}
        return items if kind == "dict" else Counter(items)
    parts = [_from_json(part, holders) if isinstance(part, list) else part for part in parts]
    if kind == "deque":
        return deque(parts[1:], parts[0])
    if kind == "range":
        return range(*parts)
    return COLLECTIONS[kind](parts) if kind in COLLECTIONS else _as_object(kind, parts, holders)


def _as_numpy(dtype: str, shape: list[int] | None, content: str) -> Any:
    if np.dtype(dtype).kind not in NUMERIC:
        raise TypeError("an array holds only numbers")
    values = np.frombuffer(b64decode(content), dtype)
    return values[0] if shape is None else values.reshape(shape).copy()


def _as_object(name: str, parts: list[Any], holders: Collection[type]) -> Any:
    """Makes an object without its constructor, and without importing anything."""
    module, _, own_name = name.partition(":")
    kind = vars(sys.modules[module])[own_name]
    if not (isinstance(kind, type) and kind.__module__.partition(".")[0] in OWN_PACKAGES):
        raise TypeError(f"{name} is not ours")
    if issubclass(kind, Enum):
        return kind(*parts)
    if issubclass(kind, tuple) and len(parts) == len(getattr(kind, "_fields", ())):
        return tuple.__new__(kind, parts)
    if not (is_dataclass(kind) or kind in holders):
        raise TypeError(f"{name} is not expected here")
    made: object = object.__new__(kind)
    for attribute, value in parts[0].items():
        if attribute.startswith("__"):
            raise TypeError(f"{attribute} is no data")
        object.__setattr__(made, attribute, value)
    return made
