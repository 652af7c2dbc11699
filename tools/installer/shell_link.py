"""Reads a Windows shortcut, as [MS-SHLLINK] describes it. Wine cannot follow one whose path is not in its code page."""

import struct
from typing import NamedTuple

HEADER_BYTES = 76


class ShellLink(NamedTuple):
    target: str  # with ? for each letter outside the code page
    description: str
    folder: str
    arguments: str
    icon: str


def read_link(data: bytes) -> ShellLink:
    """Reads a shortcut. It must have a local target and just these four texts, as the installer's has."""
    info = HEADER_BYTES + 2 + struct.unpack_from("<H", data, HEADER_BYTES)[0]
    info_bytes, _, _, _, target_at = struct.unpack_from("<5I", data, info)
    texts = [data[info + target_at :].partition(b"\0")[0].decode("cp1252")]
    place = info + info_bytes
    for _ in ShellLink._fields[1:]:
        end = place + 2 + 2 * struct.unpack_from("<H", data, place)[0]
        texts.append(data[place + 2 : end].decode("utf-16-le").rstrip("\0"))
        place = end
    return ShellLink(*texts)
