"""The private Python that the installer carries."""

import shutil
import sys

from tools.installer import conda
from tools.installer.commands import call
from tools.installer.libraries import needed_by
from tools.installer.pins import PYTHON
from tools.installer.places import PACKAGES, RUNTIME, WINDOWS_PYTHON, WORK
from tools.installer.prune import remove


def copy_python() -> None:
    shutil.copytree(WINDOWS_PYTHON / "Lib", RUNTIME / "Lib", ignore=shutil.ignore_patterns("site-packages", "*.pyc"))
    shutil.copytree(WINDOWS_PYTHON / "DLLs", RUNTIME / "DLLs", ignore=shutil.ignore_patterns("*.pdb"))
    for name in ("python.exe", "pythonw.exe"):
        shutil.copy(WINDOWS_PYTHON / name, RUNTIME)
    # With this file Python ignores the registry and PYTHONPATH, so no other Python on the laptop can disturb it.
    (RUNTIME / f"python{PYTHON.replace('.', '')}._pth").write_text("DLLs\nLib\nLib\\site-packages\n", encoding="utf-8")


def gather_libraries() -> None:
    """Puts conda-forge's DLLs beside python.exe, where Windows looks first, and drops those of Qt's that none needs."""
    # These are offered before Qt's older copy of the C++ runtime, which newer code can crash on.
    of_python = [*WINDOWS_PYTHON.glob("*.dll"), *WINDOWS_PYTHON.glob("Library/bin/*.dll")]
    of_qt = set(PACKAGES.glob("PyQt6/Qt6/bin/*"))
    kept = [path for path in RUNTIME.rglob("*") if path.suffix in (".dll", ".exe", ".pyd") and path not in of_qt]
    try:
        needed = needed_by(kept, [*of_python, *of_qt, *kept])
    except LookupError as error:
        sys.exit(str(error))
    for path in needed.intersection(of_python):
        shutil.copy(path, RUNTIME)
    remove(of_qt - needed)


def compile_bytecode() -> None:
    """Compiles the runtime's modules, with the version of Python that the installer carries.

    Bytecode suits any system, but only one version of Python, which need not be the one that runs the build.
    """
    compiler = WORK / "compiler"
    conda.create_for_here(compiler, [f"python={PYTHON}"])
    # Unchecked, because installing changes the files' times, and checking a hash would read each source.
    options = ("-q", "-j", "0", "--invalidation-mode", "unchecked-hash", "-s", RUNTIME)
    call(compiler / "bin" / "python", "-I", "-m", "compileall", *options, RUNTIME / "Lib")
