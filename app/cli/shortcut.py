"""`cprscope shortcut`: puts cprscope into the desktop's menu of applications."""

import argparse
import re
import sys

import resources
from app.cli.options import AddParser
from devices.drafts import write_whole
from devices.errors import InputError


def add_parser(add: AddParser) -> None:
    parser = add(
        "shortcut", help="add cprscope to the desktop's menu", description="Add cprscope to the desktop's menu (Linux)."
    )
    parser.set_defaults(run=run)


def run(_options: argparse.Namespace) -> int:
    import platformdirs

    if sys.platform in ("win32", "darwin"):
        raise InputError("shortcut", "it is for Linux desktops; here, make a shortcut to the cprscope program")
    data = platformdirs.user_data_path()
    entry = data / "applications" / "cprscope.desktop"
    icon = data / "icons/hicolor/scalable/apps/cprscope.svg"
    text = (resources.FOLDER / entry.name).read_text(encoding="utf-8")
    files = {
        entry: text.replace("Exec=cprscope", f"Exec={quoted(sys.executable)} -P -m app").encode(),
        icon: (resources.FOLDER / icon.name).read_bytes(),
    }
    for path, contents in files.items():
        write_whole(path, contents)
    print(f"cprscope is now in the menu of applications. To take it out, delete {entry}")
    return 0


def quoted(argument: str) -> str:
    """Quotes an argument by the Desktop Entry Specification: as for a shell, and then escaped as a value."""
    return '"' + re.sub(r'["`$\\]', r"\\\g<0>", argument).replace("\\", "\\\\").replace("%", "%%") + '"'
