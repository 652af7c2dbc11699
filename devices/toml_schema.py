"""Reads, checks and writes a dataclass as a TOML table, from the `Key` with which each field is annotated."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import MISSING, Field, dataclass, fields
from enum import StrEnum
from functools import cache, partial
from typing import Any, TypeVar, get_type_hints

from devices.toml_file import TomlTable

T = TypeVar("T")


class Key:
    """How one field is stored. Most take one key, of the field's own name."""

    is_always_written = False  # even when it has its default

    def names(self, name: str) -> tuple[str, ...]:
        """The keys that the field of this name may take up."""
        return (name,)

    def read(self, table: TomlTable, name: str) -> object:
        """The field's value. Raises InputError if it is missing or wrong."""
        raise NotImplementedError

    def write(self, name: str, value: Any) -> dict[str, object]:
        return {name: value}


class TextKey(Key):
    """A key that holds any text."""

    def read(self, table: TomlTable, name: str) -> str:
        return table.text(name)


class FlagKey(Key):
    """A key that holds true or false."""

    def read(self, table: TomlTable, name: str) -> bool:
        return table.flag(name)


@dataclass(frozen=True)
class NumberKey(Key):
    """A key that holds a number within limits."""

    low: float
    high: float
    is_whole: bool = False

    def read(self, table: TomlTable, name: str) -> float:
        number = table.number(name, self.low, self.high)
        return round(number) if self.is_whole else number

    def write(self, name: str, value: float) -> dict[str, object]:
        return {name: plain_number(value)}


@dataclass(frozen=True, eq=False)
class ChoiceKey(Key):
    """A key that holds one of the names in `choices`."""

    choices: Collection[str]

    def read(self, table: TomlTable, name: str) -> str:
        return table.choice(name, self.choices)


@dataclass(frozen=True)
class NumbersKey(Key):
    """A key that holds one number or a list of them, each within limits."""

    low: float
    high: float
    is_whole: bool = False

    def read(self, table: TomlTable, name: str) -> tuple[float, ...]:
        numbers = table.numbers(name, self.low, self.high) or table.refuse(name, "needs at least one number")
        return tuple(map(round, numbers)) if self.is_whole else numbers


@dataclass(frozen=True)
class RangeKey(Key):
    """A key that holds [lowest, highest], within limits."""

    low: float
    high: float

    def read(self, table: TomlTable, name: str) -> tuple[float, float]:
        return table.range(name, self.low, self.high)


@dataclass(frozen=True)
class TextsKey(Key):
    """A key that holds a list of up to `most` texts. Blank ones, and any repeats, are dropped."""

    most: int

    def read(self, table: TomlTable, name: str) -> tuple[str, ...]:
        texts = tuple(dict.fromkeys(filter(None, (" ".join(text.split()) for text in table.texts(name)))))
        return texts if len(texts) <= self.most else table.refuse(name, f"may hold {self.most} at most")


@dataclass(frozen=True)
class MembersKey(Key):
    """A key that holds a list of some of these members of an enum, by their values."""

    members: Collection[StrEnum]

    def read(self, table: TomlTable, name: str) -> tuple[StrEnum, ...]:
        names = {"-".join(text.lower().replace("_", " ").split()) for text in table.texts(name)}
        for unknown in sorted(names - set(self.members)):
            table.refuse(name, f"has {unknown!r}, but may have only {', '.join(self.members)}")
        return tuple(member for member in self.members if member in names)

    def write(self, name: str, value: Collection[StrEnum]) -> dict[str, object]:
        return {name: [member.value for member in value]}


@dataclass(frozen=True)
class EnumKey(Key):
    """A key that holds the value of one of an enum's members."""

    kind: type[StrEnum]
    is_always_written: bool = False

    def read(self, table: TomlTable, name: str) -> StrEnum:
        return self.kind(table.choice(name, list(self.kind)))

    def write(self, name: str, value: StrEnum) -> dict[str, object]:
        return {name: value.value}


@dataclass(frozen=True)
class TablesKey(Key):
    """A key that holds a list of tables, each of which is a dataclass of this kind."""

    kind: type

    def read(self, table: TomlTable, name: str) -> tuple[object, ...]:
        return tuple(read_record(self.kind, one) for one in table.tables(name))

    def write(self, name: str, value: tuple[object, ...]) -> dict[str, object]:
        return {name: [table_of(one) for one in value]}


def key_names(kind: type) -> list[str]:
    """Every key that a table of this kind may have."""
    return [name for field, key in keys_of(kind) for name in key.names(field.name)]


def read_record(kind: type[T], table: TomlTable, besides: Collection[str] = (), **given: object) -> T:
    """Makes a record from a table, which may also have the keys `besides`. Raises InputError for any mistake.

    `given` are values for the fields that the table leaves out. A record that has rules across its keys has a method
    `mistake`, which returns the key that breaks one and what is wrong with it, or None.
    """
    table.allow(*besides, *key_names(kind))
    values = dict(given)
    for field, key in keys_of(kind):
        is_required = field.default is MISSING and field.name not in given
        if is_required or any(name in table for name in key.names(field.name)):
            values[field.name] = key.read(table, field.name)
    record = kind(**values)
    if mistake := getattr(record, "mistake", lambda: None)():
        table.refuse(*mistake)
    return record


def table_of(record: object) -> Mapping[str, object]:
    """The keys from which `read_record` would make this record again. Defaults are left out."""
    table: dict[str, object] = {}
    for field, key in keys_of(type(record)):
        value = getattr(record, field.name)
        if key.is_always_written or value != field.default:
            table |= key.write(field.name, value)
    return table


def plain_number(number: float) -> float:
    """A whole number without its decimal point, as a person would write it."""
    return int(number) if number == int(number) else number


_hints_of: Callable[[type], dict[str, Any]] = cache(partial(get_type_hints, include_extras=True))


def keys_of(kind: Any) -> Iterator[tuple[Field[Any], Key]]:
    """Each field of a dataclass that is stored, with its key."""
    hints = _hints_of(kind)
    for field in fields(kind):
        yield from ((field, key) for key in getattr(hints[field.name], "__metadata__", ()) if isinstance(key, Key))
