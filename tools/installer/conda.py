"""Packages from conda-forge, which is the one registry that has a Python for Windows."""

import asyncio
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import rattler  # type: ignore[import-not-found]

from tools.installer.places import WORK

CACHE = WORK / "conda"
WINDOWS = "win-64"


class CondaPackage(NamedTuple):
    name: str
    version: str
    build: str
    licence: str

    @property
    def pin(self) -> str:
        return f"{self.name} =={self.version} {self.build}"

    @property
    def licence_folder(self) -> Path:
        return CACHE / f"{self.name}-{self.version}-{self.build}" / "info" / "licenses"


def newest_for_windows(specs: Sequence[str]) -> list[CondaPackage]:
    return _packages(_solve(specs, WINDOWS))


def create_for_windows(prefix: Path, specs: Sequence[str]) -> list[CondaPackage]:
    """Makes the environment afresh, and returns what it holds."""
    return _create(prefix, _solve(specs, WINDOWS), WINDOWS)


def create_for_here(prefix: Path, specs: Sequence[str]) -> None:
    platform = str(rattler.Subdir.current())
    _create(prefix, _solve(specs, platform, rattler.VirtualPackage.detect()), platform)


def _solve(specs: Sequence[str], platform: str, system: Sequence[Any] = ()) -> list[Any]:
    solving = rattler.solve(["conda-forge"], specs, platforms=[platform, "noarch"], virtual_packages=system)
    return list(asyncio.run(solving))


def _create(prefix: Path, records: list[Any], platform: str) -> list[CondaPackage]:
    shutil.rmtree(prefix, ignore_errors=True)
    asyncio.run(rattler.install(records, prefix, CACHE, platform=rattler.Subdir(platform), show_progress=False))
    return _packages(records)


def _packages(records: list[Any]) -> list[CondaPackage]:
    return sorted(CondaPackage(one.name.normalized, str(one.version), one.build, one.license) for one in records)
