"""LabChart's text export of several blocks. Each has a header of its own, and its clock starts at zero."""

from pathlib import Path

from devices.errors import InputError
from devices.text import decode, encoding_of

FIRST_KEY = "Interval="
MOST_BLOCKS = 200
SNIFF_BYTES = 20_000


def has_blocks(path: Path) -> bool:
    with path.open("rb") as file:
        return decode(file.read(SNIFF_BYTES)).lstrip().startswith(FIRST_KEY)


def write_blocks(path: Path, folder: Path) -> list[Path]:
    """Writes each block to a file of its own in `folder`, and returns their paths."""
    with path.open("rb") as file:
        encoding = encoding_of(file.read(SNIFF_BYTES))
    blocks: list[Path] = []
    with path.open(encoding=encoding, errors="replace") as source:
        line = next(line for line in source if line.strip())
        while line:
            if len(blocks) == MOST_BLOCKS:
                raise InputError(path, f"it has more than {MOST_BLOCKS} blocks; export fewer at a time")
            blocks.append(folder / f"{len(blocks)}.txt")
            with blocks[-1].open("w", encoding="utf-8") as block:
                block.write(line)
                while (line := source.readline()) and not line.startswith(FIRST_KEY):
                    block.write(line)
    return blocks
