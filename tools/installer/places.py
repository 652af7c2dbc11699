"""Where the build reads and writes."""

from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
WORK = ROOT / "build" / "installer"
WINDOWS_PYTHON = WORK / "windows"  # conda-forge's, whole
STAGE = WORK / "stage"  # what the installer unpacks, as it will lie on the user's disk
RUNTIME = STAGE / "runtime"
PACKAGES = RUNTIME / "Lib" / "site-packages"
SETUP = ROOT / "dist" / "cprscope-setup.exe"
