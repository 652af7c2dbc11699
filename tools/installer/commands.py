"""Runs the programs that the build is made of."""

import subprocess
import sys
from pathlib import Path

from tools.installer.places import ROOT


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def call(*command: str | Path) -> str:
    """Runs a program, and returns what it printed. If it fails, the build ends with its message."""
    try:
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, errors="replace", check=False)
    except FileNotFoundError:
        sys.exit(f"{command[0]} is not installed. docs/developers/installer.md lists what the build needs.")
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}\n{Path(command[0]).name} failed; its message is above.")
    return done.stdout
