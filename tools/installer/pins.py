"""The files that fix every version in the installer."""

import re
from collections.abc import Iterable
from pathlib import Path

from tools.installer.places import HERE

PYTHON = "3.11"
CONDA_PINS = HERE / "conda.txt"
WHEEL_PINS = HERE / "constraints.txt"
HEADER = "# Written by `python3 run.py installer renew`."


def read_pins(path: Path) -> list[str]:
    return pins_in(path.read_text(encoding="utf-8"))


def pins_in(text: str) -> list[str]:
    """The lines of a requirements file, without its comments."""
    return [pin for line in text.splitlines() if (pin := line.partition("#")[0].strip())]


def write_pins(path: Path, pins: Iterable[str]) -> None:
    path.write_text("\n".join([HEADER, *sorted(pins), ""]), encoding="utf-8")


def pin_of(name: str, version: str) -> str:
    return f"{re.sub(r'[-_.]+', '-', name).lower()}=={version}"
