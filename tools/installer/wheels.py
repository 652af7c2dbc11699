"""cprscope's wheel and the Windows wheels that it asks for. uv, unlike pip, can judge markers for another system."""

import shutil
import sys
from importlib.metadata import Distribution, distributions
from pathlib import Path

from tools.installer.commands import call
from tools.installer.pins import PYTHON, WHEEL_PINS, pin_of, pins_in, read_pins
from tools.installer.places import HERE, PACKAGES, WORK

UV = Path(sys.executable).with_name("uv")
FOR_WINDOWS: tuple[str | Path, ...] = (
    *("--python", sys.executable, "--python-version", PYTHON, "--python-platform", "x86_64-pc-windows-msvc"),
    *("--only-binary", ":all:", "--excludes", HERE / "unused.txt"),
)


def build_wheel() -> Path:
    folder = WORK / "wheel"
    shutil.rmtree(folder, ignore_errors=True)
    call(sys.executable, "-I", "-m", "hatchling", "build", "--target", "wheel", "--directory", folder)
    return next(folder.glob("*.whl"))


def newest_pins(wheel: Path) -> list[str]:
    wanted = WORK / "wanted.txt"
    wanted.write_text(f"cprscope @ {wheel.as_uri()}\n", encoding="utf-8")
    options = ("--constraints", HERE / "limits.txt", "--refresh", "--no-emit-package", "cprscope")
    return pins_in(call(UV, "pip", "compile", *FOR_WINDOWS, *options, wanted))


def install_wheels(wheel: Path) -> list[Distribution]:
    """Installs the wheel and its pinned libraries into the runtime. Returns what was installed, cprscope included."""
    options = ("--target", PACKAGES, "--constraints", WHEEL_PINS, "--link-mode", "copy")
    call(UV, "pip", "install", *FOR_WINDOWS, *options, "--refresh-package", "cprscope", wheel)
    installed = sorted(distributions(path=[str(PACKAGES)]), key=lambda one: one.name.lower())
    if loose := unpinned(installed, read_pins(WHEEL_PINS)):
        sys.exit(f"Not pinned: {', '.join(loose)}. Run `python3 run.py installer renew`.")
    return installed


def unpinned(installed: list[Distribution], pins: list[str]) -> list[str]:
    return [one.name for one in installed if one.name != "cprscope" and pin_of(one.name, one.version) not in pins]
