"""Messages that end with a hint at the option that would settle the matter, which each interface spells its own way."""

from collections.abc import Mapping
from string import Formatter
from typing import Self

# The command line's options, by the field of `Request` that each sets
FLAGS = {
    "rate_hz": "--rate",
    "scale": "--scale",
    "ecg": "--ecg",
    "ecg_unit": "--ecg-unit",
    "depth": "--depth",
    "depth_unit": "--depth-unit",
    "acc": "--acc",
    "acc_unit": "--acc-unit",
    "offset_s": "--offset",
}


class Hinted(str):
    """A message with a hint. As text, it names the options as the command line does.

    `hint` has a blank, named as in `FLAGS`, for each option.
    """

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
    """The options that a message hints at, by their fields of `Request`."""
    return {name for _, name, _, _ in Formatter().parse(text.hint) if name} if isinstance(text, Hinted) else set()


def without_hint(text: str) -> str:
    """The message without its hint, for somebody who has no command line."""
    return text.words if isinstance(text, Hinted) else text


def respelled(text: str, spellings: Mapping[str, str]) -> str:
    """The message with another interface's names for the options in its hint."""
    return f"{text.words}; {text.hint.format_map(spellings)}" if isinstance(text, Hinted) else text
