"""TOML files that users edit. A mistake gets a message that names its line or key."""

import difflib
import math
import re
import tomllib
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path
from typing import NoReturn, TypeVar

from devices.errors import InputError
from devices.text import decode, is_garbled

T = TypeVar("T")
LARGEST_BYTES = 200_000


def read_toml(path: Path) -> "TomlTable":
    try:
        with path.open("rb") as file:
            raw = file.read(LARGEST_BYTES + 1)
    except OSError as error:
        raise InputError(path, f"it cannot be read: {error.strerror}") from error
    if len(raw) > LARGEST_BYTES:
        raise InputError(path, f"it is larger than {LARGEST_BYTES // 1000} kB")
    if is_garbled(raw):
        raise InputError(path, "its letters cannot be read; save it as UTF-8")
    text = decode(raw)
    try:
        return TomlTable(path, "", tomllib.loads(text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        try:  # a word processor's quotes and spaces
            return TomlTable(path, "", tomllib.loads(re.sub("[“”„]", '"', text).replace("\xa0", " ")))
        except (tomllib.TOMLDecodeError, RecursionError):
            raise InputError(path, f"this is not valid TOML: {error}") from error


def find_toml(name: str, kind: str, folders: Mapping[str, Path]) -> Path:
    """The path that `folders` gives for this name, or the name itself if it is a path. `kind` is for the error."""
    if name.lower() in folders:
        return folders[name.lower()]
    if name.lower().endswith(".toml") or Path(name).name != name:
        return Path(name)
    raise InputError(name, f"there is no {kind} of this name; choose from {', '.join(folders)}, or name a .toml file")


def tomls_in(*folders: Path) -> dict[str, Path]:
    """The TOML files in these folders, by name. A later folder's file takes the place of an earlier one's."""
    return dict(sorted({path.stem.lower(): path for folder in folders for path in folder.glob("*.toml")}.items()))


def load_each(names: Iterable[str], load: Callable[[str], T]) -> tuple[list[T], list[InputError]]:
    """What loads, and an error for each name that does not, so that one broken file does not hide the others."""
    loaded = []
    errors = []
    for name in names:
        try:
            loaded.append(load(name))
        except InputError as error:
            errors.append(error)
    return loaded, errors


class TomlTable:
    """Typed access to one table. Keys and choices may be in any letter case."""

    def __init__(self, path: Path, where: str, values: Mapping[str, object]) -> None:
        self.path = path
        self._where = where
        self.values = {key.strip().lower(): value for key, value in values.items()}

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def refuse(self, key: str, problem: str) -> NoReturn:
        """Raises an InputError that names the file and the key."""
        raise InputError(self.path, f"`{self._where}{key}` {problem}")

    def allow(self, *keys: str) -> None:
        """Refuses any key but these."""
        for key in self.values.keys() - set(keys):
            like = difflib.get_close_matches(key, keys, 1)
            self.refuse(key, f"is not a known key; {f'did you mean `{like[0]}`?' if like else f'use {_listed(keys)}'}")

    def check_version(self, newest: int) -> None:
        if self.number("version", 1, default=1) > newest:
            self.refuse("version", "is newer than this cprscope, which needs an update to read it")

    def over(self, defaults: "TomlTable") -> "TomlTable":
        """This table, with the keys that it lacks taken from `defaults`."""
        return TomlTable(self.path, self._where, defaults.values | self.values)

    def text(self, key: str, default: str | None = None) -> str:
        value = self._get(key, default)
        return value if isinstance(value, str) else self.refuse(key, f"must be text in quotes, not {value!r}")

    def texts(self, key: str, default: tuple[str, ...] = ()) -> tuple[str, ...]:
        """One text, or a list of them."""
        value = self._get(key, list(default))
        values = value if isinstance(value, list) else [value]
        if not all(isinstance(one, str) for one in values):
            self.refuse(key, f"must be text in quotes, or a list of such, not {value!r}")
        return tuple(map(str, values))

    def choice(self, key: str, choices: Collection[str], default: str | None = None) -> str:
        value = self.text(key, default).strip().lower()
        return value if value in choices else self.refuse(key, f"is {value!r}, but must be {_listed(choices)}")

    def flag(self, key: str, default: bool = False) -> bool:
        value = self._get(key, default)
        return value if isinstance(value, bool) else self.refuse(key, f"must be true or false, not {value!r}")

    def number(self, key: str, low: float = -1e12, high: float = 1e12, default: float | None = None) -> float:
        if default is not None and key not in self:
            return default
        return self._number(key, self._get(key, None), low, high)

    def range(
        self, key: str, low: float, high: float, default: tuple[float, float] | None = None
    ) -> tuple[float, float]:
        if default and key not in self:
            return default
        value = self._get(key, None)
        if not isinstance(value, list) or len(value) != 2:
            self.refuse(key, f"must be [lowest, highest], not {value!r}")
        first, second = (self._number(key, one, low, high) for one in value)
        return (first, second) if first < second else self.refuse(key, "must give its lowest value first")

    def table(self, key: str) -> "TomlTable":
        value = self._get(key, {})
        if not isinstance(value, dict):
            self.refuse(key, "must be a [table]")
        return TomlTable(self.path, f"{self._where}{key}.", value)

    def tables(self, key: str) -> list["TomlTable"]:
        values = self._get(key, [])
        if not isinstance(values, list) or not all(isinstance(value, dict) for value in values):
            self.refuse(key, f"must be written as [[{key}]]")
        return [TomlTable(self.path, f"{self._where}{key}[{number}].", value) for number, value in enumerate(values, 1)]

    def _get(self, key: str, default: object) -> object:
        return self.refuse(key, "is missing") if default is None and key not in self else self.values.get(key, default)

    def _number(self, key: str, value: object, low: float, high: float) -> float:
        if (
            isinstance(value, bool)
            or not isinstance(value, int | float)
            or (isinstance(value, float) and math.isnan(value))
        ):
            self.refuse(key, f"must be a number without quotes, not {value!r}")
        if not low <= value <= high:
            self.refuse(key, f"is {value}, but must be from {low:g} to {high:g}")
        return float(value)


def _listed(names: Collection[str]) -> str:
    return "one of " + ", ".join(names)
