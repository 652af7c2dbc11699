"""A reader's words with a hint at the option that would settle the matter, which each interface spells its own way."""

from collections.abc import Mapping
from string import Formatter
from typing import Self

# By the field of `Request` that each sets
FLAGS = {
    "rate_hz": "--rate",
    "scale": "--scale",
    "ecg": "--ecg",
    "ecg_unit": "--ecg-unit",
    "depth": "--depth",
    "depth_unit": "--depth-unit",
    "acc": "--acc",
    "acc_unit": "--acc-unit",
}


class Hinted(str):
    """As text, it is what the command line says. `hint` has a blank, named as in `FLAGS`, for each option."""

    words: str
    hint: str

    def __new__(cls, words: str, hint: str) -> Self:
        words = " ".join(words.split())
        hinted = super().__new__(cls, f"{words}; {hint.format_map(FLAGS)}")
        hinted.words = words
        hinted.hint = hint
        return hinted

    def __reduce__(self) -> tuple[type[Self], tuple[str, str]]:
        return type(self), (self.words, self.hint)


def options_in(text: str) -> set[str]:
    """The options that it hints at, by their fields of `Request`."""
    return {name for _, name, _, _ in Formatter().parse(text.hint) if name} if isinstance(text, Hinted) else set()


def without_hint(text: str) -> str:
    """For somebody who has no command line."""
    return text.words if isinstance(text, Hinted) else text


def respelled(text: str, spellings: Mapping[str, str]) -> str:
    """With another interface's names for the options."""
    return f"{text.words}; {text.hint.format_map(spellings)}" if isinstance(text, Hinted) else text
