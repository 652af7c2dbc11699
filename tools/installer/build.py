"""`python3 run.py installer`: builds dist/cprscope-setup.exe."""

import shutil
import sys
from importlib.metadata import Distribution, distribution
from pathlib import Path

from tools.installer import conda, runtime
from tools.installer.commands import call, say
from tools.installer.launcher import command_from
from tools.installer.licences import Part, files_in, part_of_wheel, write_licences
from tools.installer.pictures import write_icon, write_side
from tools.installer.pins import CONDA_PINS, read_pins
from tools.installer.places import HERE, ROOT, RUNTIME, SETUP, STAGE, WINDOWS_PYTHON, WORK
from tools.installer.prune import prune
from tools.installer.wheels import build_wheel, install_wheels

MOST_MB = 200
# They come with conda-forge's Python, and nothing of theirs is packed.
NOT_PACKED = {"ca-certificates", "tk", "tzdata", "ucrt", "vc", "vcomp14"}


def main() -> None:
    shutil.rmtree(STAGE, ignore_errors=True)
    say("Fetching Python and the libraries")
    python = conda.create_for_windows(WINDOWS_PYTHON, read_pins(CONDA_PINS))
    runtime.copy_python()
    wheels = install_wheels(build_wheel())
    write_licences(STAGE / "licences", _parts(python, wheels))
    say("Pruning and compiling")
    prune(RUNTIME)
    runtime.gather_libraries()
    runtime.compile_bytecode()
    _add_own_files()
    say("Packing, which takes a few minutes")
    _pack(next(wheel.version for wheel in wheels if wheel.name == "cprscope"))


def _parts(python: list[conda.CondaPackage], wheels: list[Distribution]) -> list[Part]:
    packed = [one for one in python if one.name not in NOT_PACKED]
    nsis_version = call("makensis", "-VERSION").strip().removeprefix("v")
    return [
        *(Part(one.name, one.version, one.licence, files_in(one.licence_folder)) for one in packed),
        *map(part_of_wheel, [*wheels, distribution("distlib")]),
        Part("NSIS", nsis_version, "Zlib, and CPL-1.0 for LZMA", files_in(Path("/usr/share/doc/nsis"), "copyright")),
    ]


def _add_own_files() -> None:
    stub = Path(str(distribution("distlib").locate_file("distlib/t64.exe")))
    (STAGE / "bin").mkdir()
    (STAGE / "bin" / "cprscope.exe").write_bytes(command_from(stub.read_bytes()))
    shutil.copy(HERE / "user_path.py", RUNTIME)
    write_icon(STAGE / "cprscope.ico")
    write_side(WORK / "side.bmp")


def _pack(version: str) -> None:
    draft = WORK / SETUP.name
    defined = {"VERSION": version, "STAGE": STAGE, "SIDE": WORK / "side.bmp", "OUT": draft}
    defined["SIZE_KB"] = sum(path.stat().st_size for path in files_in(STAGE).values()) // 1024
    call("makensis", "-V2", "-WX", *(f"-D{name}={value}" for name, value in defined.items()), HERE / "setup.nsi")
    if (size_mb := draft.stat().st_size / 1e6) > MOST_MB:
        sys.exit(f"The installer has grown to {size_mb:.0f} MB, and may have {MOST_MB}.")
    SETUP.parent.mkdir(exist_ok=True)
    shutil.move(draft, SETUP)
    print(f"{SETUP.relative_to(ROOT)}: {size_mb:.1f} MB")


if __name__ == "__main__":
    main()
