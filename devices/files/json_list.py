"""Reads a long JSON list one item at a time: a day's export is a gigabyte, and parsed whole it would take ten."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from devices.errors import InputError
from devices.text import encoding_of, share_read

CHUNK = 2**21  # characters
LONGEST_RECORD = 2**26  # characters


def items_of(path: Path, key: str, if_missing: str, progress: Callable[[float], None]) -> Iterator[Any]:
    """Yields the items of the first list under this key. Raises InputError, saying `if_missing` if there is none."""
    decoder = json.JSONDecoder()
    with path.open("rb") as raw, path.open(encoding=encoding_of(raw.read(400)), errors="replace") as file:
        text = file.read(CHUNK)
        if f'"{key}"' not in text:
            raise InputError(path, if_missing)
        at = text.index("[", text.index(f'"{key}"')) + 1
        while True:
            while text[at : at + 1] in (" ", ",", "\n", "\t", "\r"):
                at += 1
            if text[at : at + 1] == "]":
                return
            try:
                record, at = decoder.raw_decode(text, at)
            except (json.JSONDecodeError, RecursionError) as error:
                # The record may only be cut by the end of the chunk, so read on and try again.
                if len(text) - at > LONGEST_RECORD or not (more := file.read(max(CHUNK, len(text) - at))):
                    raise InputError(path, "the JSON is cut off or damaged") from error
                text = text[at:] + more
                at = 0
                progress(share_read(file))
            else:
                yield record
