#!/usr/bin/env python3
"""Sets cprscope up and runs it. Needs only Python's standard library.

python3 run.py                  open the demo
python3 run.py test             run the tests; further arguments go to pytest
python3 run.py test-newest      the same on the newest Python, which micromamba fetches from conda-forge
python3 run.py lint             run ruff, mypy and import-linter
python3 run.py installer        build dist/cprscope-setup.exe for Windows, on Debian
python3 run.py installer check  try that installer under Wine
python3 run.py installer renew  pin the newest versions for it
python3 run.py ARGS...          run `cprscope ARGS...`
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
NEWEST = ROOT / "build" / "newest-python"
INSTALLER_VENV = ROOT / "build" / "installer" / "tools"
OLDEST_PYTHON = (3, 11)
# The oldest macOS that loads each Qt. The wheels are tagged for older ones, so pip alone would pick too new a Qt.
OLDEST_MACOS = {"6.8": (12,), "6.10": (13,), "6.12": (14, 4)}

# What is needed, and the package that holds it on Debian or Ubuntu, on Fedora, and on Arch.
RUNNING = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libportaudio.so.2": ("libportaudio2", "portaudio", "portaudio"),
    "/usr/share/fonts/**/*.[ot]t[fc]": ("fonts-inter", "rsms-inter-fonts", "inter-font"),
    # For names in any script.
    "/usr/share/fonts/**/DejaVuSans.ttf": ("fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu"),
    "/usr/share/fonts/**/DroidSansFallback*": ("fonts-droid-fallback", "google-droid-sans-fonts", "ttf-droid"),
}
TESTING = {
    "Xvfb": ("xvfb", "xorg-x11-server-Xvfb", "xorg-server-xvfb"),
    "pulseaudio": ("pulseaudio", "pulseaudio", "pulseaudio"),
    "arduino-builder": ("arduino-builder", "arduino-builder", "arduino-builder"),
    "avr-g++": ("gcc-avr", "avr-gcc-c++", "avr-gcc"),
    "/usr/lib/avr/include/avr/io.h": ("avr-libc", "avr-libc", "avr-libc"),
    "/usr/share/arduino/hardware/**/Arduino.h": ("arduino-core-avr", "arduino-core", "arduino-avr-core"),
    "chromium": ("chromium", "chromium", "chromium"),
    "pdftotext": ("poppler-utils", "poppler-utils", "poppler"),
    "parec": ("pulseaudio-utils", "pulseaudio-utils", "libpulse"),
    "/usr/lib*/**/libasound_module_pcm_pulse.so": ("libasound2-plugins", "alsa-plugins-pulseaudio", "alsa-plugins"),
}
PACKING = {
    "makensis": ("nsis", "mingw64-nsis", "nsis"),
    "rsvg-convert": ("librsvg2-bin", "librsvg2-tools", "librsvg"),
}
WINE = {
    "wine": ("wine wine64", "wine", "wine"),
    "ld": ("binutils", "binutils", "binutils"),
    "xdotool": ("xdotool", "xdotool", "xdotool"),
    **{need: TESTING[need] for need in ("Xvfb", "parec", "pdftotext", "pulseaudio")},
}
INSTALLERS = {
    "apt-get": "apt-get update && apt-get install -y --no-install-recommends",
    "dnf": "dnf install -y",
    "pacman": "pacman -S --needed --noconfirm",
}


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def succeeds(*command: str | Path) -> bool:
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def is_present(need: str) -> bool:
    """Whether this system has a need, which is a file pattern, a shared library or a program."""
    if need.startswith("/"):
        return any(Path("/").glob(need[1:]))
    if ".so" not in need:
        return shutil.which(need) is not None
    try:
        ctypes.CDLL(need)
    except OSError:
        return False
    return True


def install_system_packages(needs: dict[str, tuple[str, str, str]]) -> None:
    """Installs what is missing if that takes no password; otherwise prints the command that will."""
    missing = [need for need in needs if not is_present(need)] if sys.platform == "linux" else []
    if not missing:
        return
    for column, (program, command) in enumerate(INSTALLERS.items()):
        if shutil.which(program):
            install_as_root(" ".join([command, *sorted({needs[need][column] for need in missing})]))
            return
    say(f"Install these with your package manager: {', '.join(missing)}")


def install_as_root(command: str) -> None:
    is_root = os.geteuid() == 0
    if is_root or (shutil.which("sudo") and succeeds("sudo", "-n", "true")):
        say(f"Installing system packages: {command}")
        shell = [*([] if is_root else ["sudo", "-n"]), "env", "DEBIAN_FRONTEND=noninteractive", "sh", "-c", command]
        if subprocess.run(shell, stdout=subprocess.DEVNULL, check=False).returncode == 0:
            return
    say(f"Some system packages are missing. This command installs them:\n\n    sudo sh -c '{command}'\n")


def make_environment(folder: Path) -> None:
    if succeeds(sys.executable, "-m", "venv", "--clear", folder):
        return
    if shutil.which("apt-get"):  # Debian ships Python without venv
        install_as_root(f"{INSTALLERS['apt-get']} python3-venv")
    if subprocess.run([sys.executable, "-m", "venv", "--clear", folder], check=False).returncode:
        sys.exit(f"A virtual environment could not be made in {folder}.")


def macos_version() -> tuple[int, ...]:
    """The version of macOS.

    It is asked of the system, since a Python that was built for an old macOS is told 10.16 by every later one.
    """
    text = subprocess.check_output(["sw_vers", "-productVersion"], env={**os.environ, "SYSTEM_VERSION_COMPAT": "0"})
    return tuple(int(part) for part in text.split(b"."))


def qt_limits() -> list[str]:
    """Requirements that keep pip to a Qt that this system can load."""
    if sys.platform == "darwin":
        macos = macos_version()
        for qt, oldest in OLDEST_MACOS.items():
            if macos < oldest:
                return [f"PyQt6<{qt}", f"PyQt6-Qt6<{qt}"]
    return []


def pip_install(programs: Path, *arguments: str | Path) -> None:
    command = [programs / "python", "-m", "pip", "install", "--quiet", *arguments]
    if subprocess.run(command, cwd=ROOT, stdout=sys.stderr, check=False).returncode:
        sys.exit("The installation failed; pip's message is above.")


def install_project(extra: str) -> None:
    """Installs cprscope into .venv, with this extra.

    It installs again only when pyproject.toml or the choice of Qt has changed, or the folder has moved.
    """
    place = hashlib.sha256(os.fsencode(ROOT)).hexdigest()[:12]
    if not (shutil.which("python", path=BIN) and (VENV / f"made-{place}").exists()):
        make_environment(VENV)
        (VENV / f"made-{place}").touch()
    limits = qt_limits()
    stamp = VENV / f"installed-{extra or 'program'}"
    recipe = (ROOT / "pyproject.toml").read_bytes() + " ".join(limits).encode()
    if stamp.exists() and stamp.read_bytes() == recipe:
        return
    say("Installing cprscope into .venv. The first time takes a minute or two.")
    pip_install(BIN, "--editable", f".[{extra}]" if extra else ".", *limits)
    # pip leaves an editable install uncompiled, which would slow the first start, or all where bytecode is turned off.
    succeeds(BIN / "python", "-m", "compileall", *(ROOT / package for package in ("app", "devices", "dsp")))
    stamp.write_bytes(recipe)


def install_packing_tools() -> None:
    pins = ROOT / "tools" / "installer" / "tools.txt"
    stamp = INSTALLER_VENV / "installed"
    recipe = pins.read_bytes() + os.fsencode(ROOT)
    if stamp.exists() and stamp.read_bytes() == recipe:
        return
    say("Installing the build's tools.")
    make_environment(INSTALLER_VENV)
    pip_install(INSTALLER_VENV / "bin", "--requirement", pins)
    stamp.write_bytes(recipe)


def install_newest_python() -> Path:
    """Installs or updates conda-forge's newest Python, with the project in it, and returns its folder of programs."""
    if not (micromamba := shutil.which("micromamba")):
        sys.exit("This needs micromamba, which fetches the newest Python from conda-forge.")
    verb = "update" if NEWEST.exists() else "create"
    command = [micromamba, verb, "--yes", "--quiet", "--prefix", str(NEWEST), "--channel", "conda-forge"]
    if subprocess.run([*command, "python", "pip"], check=False).returncode:
        sys.exit("The newest Python could not be installed; micromamba's message is above.")
    programs = NEWEST if os.name == "nt" else NEWEST / "bin"
    say(subprocess.check_output([programs / "python", "--version"], text=True).strip())
    pip_install(programs, "--editable", ".[test]", *qt_limits())
    return programs


def become(program: Path, arguments: list[str]) -> int:
    """Runs a program in place of this process where it can, so that Ctrl+C and other signals reach it directly."""
    command = [str(program), *arguments]
    if os.name == "posix":
        os.execv(command[0], command)
    return wait_for(command)


def wait_for(command: list[str]) -> int:
    """Runs a program to its end. Ctrl+C reaches it from the console, and it is left to close in its own time."""
    # Interrupted, `call` would kill it. Unlike ignoring the signal, a handler is not passed on to the program.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def lint() -> int:
    checks = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
    return max(abs(subprocess.call([str(BIN / tool), *arguments], cwd=ROOT)) for tool, *arguments in checks)


def installer(arguments: list[str]) -> int:
    if sys.platform != "linux":
        sys.exit("The installer is built on Debian. docs/developers/installer.md says how.")
    os.chdir(ROOT)
    if arguments[:1] == ["check"]:  # cprscope's own simulator plays the phone and the board
        install_system_packages({**RUNNING, **WINE})
        install_project("")
        return become(BIN / "python", ["-m", "tools.installer.check", *arguments[1:]])
    if arguments not in ([], ["renew"]):
        sys.exit("Usage: python3 run.py installer [check | renew]")
    install_system_packages(PACKING)
    install_packing_tools()
    return become(INSTALLER_VENV / "bin" / "python", ["-m", f"tools.installer.{'renew' if arguments else 'build'}"])


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("cprscope needs Python {}.{} or later.".format(*OLDEST_PYTHON))
    if arguments[:1] == ["lint"]:
        install_project("lint")
        return lint()
    if arguments[:1] == ["installer"]:
        return installer(arguments[1:])
    if arguments[:1] == ["test-newest"]:
        install_system_packages({**RUNNING, **TESTING})
        programs = install_newest_python()
        os.chdir(ROOT)
        return become(programs / "python", ["-m", "pytest", *(arguments[1:] or ["--numprocesses", "2"])])
    if arguments[:1] == ["test"]:
        install_system_packages({**RUNNING, **TESTING})
        install_project("test")
        os.chdir(ROOT)
        return become(BIN / "pytest", arguments[1:] or ["--numprocesses", "2"])
    install_system_packages(RUNNING)
    install_project("")
    return become(BIN / "cprscope", arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
