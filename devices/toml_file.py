"""TOML files that users edit. A mistake gets a message that names its line or key."""

import difflib
import math
import re
import tomllib
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path
from typing import NoReturn, TypeVar

from devices.errors import InputError
from devices.text import decode, is_garbled, read_small

T = TypeVar("T")
LARGEST_BYTES = 200_000
DEEPEST = 16  # tables and lists within each other
LONGEST_SHOWN_KEY = 60
KEY_PART = r"""[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'"""
FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)
QUOTED_NUMBER = re.compile(r"\s*-?\d{1,12}(\.\d{1,15})?\s*")
DEEP_KEY = re.compile(rf"(?:\.[ \t]*+(?:{KEY_PART})[ \t]*+){{{DEEPEST}}}")


def read_toml(path: Path) -> "TomlTable":
    raw = read_small(path, LARGEST_BYTES)
    if is_garbled(raw):
        raise InputError(path, "its letters cannot be read; save it as UTF-8")
    text = decode(raw).replace("\xa0", " ")  # a word processor's space
    try:
        return _parse(path, text)
    except tomllib.TOMLDecodeError as error:
        try:  # a word processor's quotes, or the fence around an example that was copied
            return _parse(path, re.sub("[“”„]", '"', FENCE.sub("", text)))
        except tomllib.TOMLDecodeError:
            raise InputError(path, f"this is not valid TOML: {error}") from error


def _parse(path: Path, text: str) -> "TomlTable":
    """Parses a file's text into a table.

    Raises TOMLDecodeError for a mistake of syntax, and InputError for what is beyond any real file.
    """
    # Looked for first, since the parser's time grows with the square of a key's parts.
    if deep := DEEP_KEY.search(text):
        line = text.count("\n", 0, deep.start()) + 1
        raise InputError(path, f"line {line} has a key of more than {DEEPEST} parts")
    try:
        values = tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        raise
    except RecursionError as error:
        raise InputError(path, "its lists or tables are nested too deeply") from error
    except ValueError as error:
        raise InputError(path, "it has a number with too many digits") from error
    _check_size(path, values)
    return TomlTable(path, "", values)


def _check_size(path: Path, value: object, depth: int = 0) -> None:
    """Refuses values that could not even be shown in a message."""
    if depth > DEEPEST:
        raise InputError(path, "its lists or tables are nested too deeply")
    if isinstance(value, int) and value.bit_length() > 64:
        raise InputError(path, "it has a number with too many digits")
    if isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            _check_size(path, inner, depth + 1)


def find_toml(name: str, kind: str, folders: Mapping[str, Path]) -> Path:
    """The path that `folders` gives for this name, or the name itself if it is a path. `kind` is for the error."""
    if name.lower() in folders:
        return folders[name.lower()]
    if name.lower().endswith(".toml") or Path(name).name != name:
        return Path(name)
    raise InputError(name, f"there is no {kind} of this name; choose from {', '.join(folders)}, or name a .toml file")


def tomls_in(*folders: Path) -> dict[str, Path]:
    """The TOML files in these folders, by name. A later folder's file takes the place of an earlier one's."""
    # macOS puts a hidden `._` file beside each file that it copies to a stick or a share.
    paths = (path for folder in folders for path in folder.glob("*.toml") if not path.name.startswith("._"))
    return dict(sorted({path.stem.lower(): path for path in paths}.items()))


def load_each(names: Iterable[str], load: Callable[[str], T]) -> tuple[list[T], list[InputError]]:
    """Loads each name, and returns the results and the errors, so that one broken file does not hide the others."""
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
        self.values: dict[str, object] = {}
        for key, value in values.items():
            if (name := key.strip().lower()) in self.values:
                self.refuse(name, "is given twice")
            self.values[name] = value

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def refuse(self, key: str, problem: str) -> NoReturn:
        """Raises an InputError that names the file and the key."""
        shown = key if len(key) <= LONGEST_SHOWN_KEY else f"{key[:LONGEST_SHOWN_KEY]}…"
        raise InputError(self.path, f"`{self._where}{shown}` {problem}")

    def allow(self, *keys: str) -> None:
        """Refuses any key but these."""
        for key in sorted(self.values.keys() - set(keys)):
            like = difflib.get_close_matches(key, keys, 1)
            advice = f"did you mean `{like[0]}`?" if like else f"use {_listed(keys)}"
            self.refuse(key, f"is not a known key; {advice}")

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
        value = unicodedata.normalize("NFKC", self.text(key, default)).strip().rstrip(".").lower()
        return value if value in choices else self.refuse(key, f"is {value!r}, but must be {_listed(choices)}")

    def flag(self, key: str, default: bool = False) -> bool:
        value = self._get(key, default)
        return value if isinstance(value, bool) else self.refuse(key, f"must be true or false, not {value!r}")

    def number(self, key: str, low: float = -1e12, high: float = 1e12, default: float | None = None) -> float:
        if default is not None and key not in self:
            return default
        return self._number(key, self._get(key, None), low, high)

    def numbers(self, key: str, low: float = -1e12, high: float = 1e12) -> tuple[float, ...]:
        """One number, or a list of them; none if the key is missing."""
        value = self._get(key, [])
        return tuple(self._number(key, one, low, high) for one in (value if isinstance(value, list) else [value]))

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
        if default is None and key not in self:
            self.refuse(key, "is missing")
        return self.values.get(key, default)

    def _number(self, key: str, value: object, low: float, high: float) -> float:
        if isinstance(value, str) and QUOTED_NUMBER.fullmatch(value):
            value = float(value)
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
