"""LabChart's text export of several blocks. Each has a header of its own, and its clock starts at zero."""

from pathlib import Path

from devices.errors import InputError
from devices.text import Sniffed

FIRST_KEY = "Interval="
MOST_BLOCKS = 200


def has_blocks(path: Path) -> bool:
    return Sniffed(path).first_line.startswith(FIRST_KEY)


def write_blocks(path: Path, folder: Path) -> list[Path]:
    """Writes each block to a file of its own in `folder`, and returns their paths."""
    blocks: list[Path] = []
    with Sniffed(path).open() as source:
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
