"""Reads text files in whatever encoding and line endings they were saved."""

import codecs
import os
import re
from pathlib import Path
from typing import TextIO

from devices.errors import InputError

SNIFF_BYTES = 20_000
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(start: bytes) -> str:
    """A file's encoding, from its first bytes. What is not Unicode is read as Windows' Western code page."""
    if marked := next((name for mark, name in MARKS if start.startswith(mark)), None):
        return marked
    # Without a byte-order mark, UTF-16 shows in every other byte being zero.
    for name, high_bytes in (("utf-16-le", start[1:400:2]), ("utf-16-be", start[0:400:2])):
        if high_bytes.count(0) > 0.6 * len(high_bytes) > 0:
            return name
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def decode(raw: bytes) -> str:
    """The text, with every line ending as a plain newline, and without the mark with which DOS ended a file."""
    text = raw.decode(encoding_of(raw), errors="replace").lstrip("\ufeff").rstrip("\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


class Sniffed:
    """The start of a text file, by which its kind is told, and the way to read all of it.

    `lines` are the first lines. If the file `goes_on`, the last of them may be cut off.
    """

    def __init__(self, path: Path, most_bytes: int = SNIFF_BYTES) -> None:
        self.path = path
        with path.open("rb") as file:
            start = file.read(most_bytes)
        self.goes_on = len(start) == most_bytes
        self.lines = decode(start).split("\n")
        self._encoding = encoding_of(start)

    @property
    def whole_lines(self) -> list[str]:
        return self.lines[:-1] if self.goes_on else self.lines

    @property
    def first_line(self) -> str:
        """The first that is not empty."""
        return next((line.strip() for line in self.lines if line.strip()), "")

    def open(self) -> TextIO:
        return self.path.open(encoding=self._encoding, errors="replace")


def is_garbled(raw: bytes) -> bool:
    """Whether these bytes would be read as Western text, and plainly wrongly.

    That is so if they have whole words in another script, or are partly UTF-8.
    """
    return encoding_of(raw) == "cp1252" and bool(re.search(rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]", raw))


def read_small(path: Path, largest_bytes: int) -> bytes:
    """Reads a whole file. Raises InputError if it cannot be read, or is larger than `largest_bytes`."""
    try:
        with path.open("rb") as file:
            raw = file.read(largest_bytes + 1)
    except OSError as error:
        raise InputError(path, f"it cannot be read: {error.strerror}") from error
    if len(raw) > largest_bytes:
        raise InputError(path, f"it is larger than the limit of {largest_bytes // 1000} kB")
    return raw


def share_read(file: TextIO) -> float:
    """How far the file has been read, from 0 to 1. Unlike `tell`, it works while the lines are being iterated."""
    return os.lseek(file.fileno(), 0, os.SEEK_CUR) / max(1, os.fstat(file.fileno()).st_size)
