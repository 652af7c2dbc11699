"""Gathers every part's licence into one folder, with a list of the parts."""

import re
import shutil
import sys
from collections.abc import Iterable
from importlib.metadata import Distribution
from pathlib import Path
from typing import NamedTuple

from tools.installer.places import HERE

NOTICES = HERE / "notices"  # licences that their wheels leave out
LICENCE_FILE = re.compile(r"licen[cs]|copying|notice", re.IGNORECASE)
PREFACE = """cprscope is free software under the GNU General Public License, version 3.
Its source is in runtime\\Lib\\site-packages, in the folders app, cprscope, devices, dsp and resources.
It comes with the parts below. Each one's licence is in the folder of its name; SQLite needs none.
"""


class Part(NamedTuple):
    name: str
    version: str
    licence: str
    files: dict[str, Path]  # by their names within the part


def part_of_wheel(wheel: Distribution) -> Part:
    files = {str(file): Path(str(file.locate())) for file in wheel.files or () if LICENCE_FILE.search(str(file))}
    texts = {name: path for name, path in files.items() if path.suffix not in (".py", ".pyc")}
    texts |= files_in(NOTICES / wheel.name)
    if not texts:
        sys.exit(f"{wheel.name} comes with no licence file. Put one in {NOTICES / wheel.name}.")
    return Part(wheel.name, wheel.version, _licence_name(wheel), texts)


def _licence_name(wheel: Distribution) -> str:
    """The name of a wheel's licence. Wheels say it in one of three fields, and some put the whole text in `License`."""
    fields = wheel.metadata
    classes = [one.rpartition(" :: ")[2] for one in fields.get_all("Classifier") or () if one.startswith("License")]
    names = fields.get_all("License-Expression") or classes or fields.get_all("License") or ["see its folder"]
    return ", ".join(name.partition("\n")[0] for name in names)


def files_in(folder: Path, pattern: str = "*") -> dict[str, Path]:
    return {str(path.relative_to(folder)): path for path in folder.rglob(pattern) if path.is_file()}


def write_licences(folder: Path, parts: Iterable[Part]) -> None:
    folder.mkdir(parents=True)
    lines = [PREFACE]
    for part in sorted(parts, key=lambda part: part.name.lower()):
        lines.append(f"{part.name} {part.version}: {part.licence}")
        for name, source in part.files.items():
            target = folder / part.name / re.sub(r"^[^/]*\.dist-info/(licenses/)?", "", name)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(source, target)
    (folder / "README.txt").write_text("\n".join([*lines, ""]), encoding="utf-8", newline="\r\n")
