"""Trials of what the installer does. Each raises CheckFailed, or returns what it saw."""

import time

from tools.installer.laptop import Laptop
from tools.installer.places import SETUP
from tools.installer.shell_link import read_link
from tools.installer.wine import USER, expect, finish, wait_until

ENTRY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\cprscope"
CLASSES = (r"HKCU\Software\Classes\.cprs", r"HKCU\Software\Classes\cprscope.session")
KEYS = (ENTRY, *CLASSES)
WINDOWED = "pythonw.exe"
CONSOLE = "conhost.exe"
OTHERS_PATH = ";".join(f"C:\\Some other program {number}" for number in range(60))  # longer than NSIS's strings
SETTLE_S = 4.0


def install(laptop: Laptop) -> str:
    """Installs by going through the installer's pages, the last of which starts the program."""
    expect(b'level="asInvoker"' in SETUP.read_bytes()[:1_000_000], "it asks for an administrator")
    setup = laptop.start(SETUP)
    wait_until(lambda: laptop.windows_of(SETUP.name), "the first page")
    time.sleep(SETTLE_S)
    laptop.show("setup-first")
    laptop.press(SETUP.name, "Return")
    wait_until(lambda: laptop.has_key(ENTRY), "the installation")
    time.sleep(SETTLE_S)
    laptop.show("setup-last")
    laptop.make_up_for_wine()
    laptop.press(SETUP.name, "Return")
    _watch(laptop, "first-start")
    finish(setup)
    strays = [path for path in laptop.prefix.glob("drive_c/**/*cprscope*") if laptop.user not in path.parents]
    expect(not strays, f"it wrote outside the user's folder: {strays}")
    expect(not laptop.has_key(ENTRY.replace("HKCU", "HKLM")), "it wrote to the machine's registry")
    return f"into {laptop.name_of(laptop.program)}"


def _await_window(laptop: Laptop) -> None:
    wait_until(lambda: laptop.windows_of(WINDOWED), "the window")
    time.sleep(SETTLE_S)


def _watch(laptop: Laptop, picture: str) -> None:
    """Sees that the program opens with no console, and ends it."""
    _await_window(laptop)
    laptop.show(picture)
    expect(not laptop.windows_of(CONSOLE), "a console is open")
    expect(laptop.windows_of(WINDOWED), "the window has closed")
    laptop.end(WINDOWED)


def start_menu(laptop: Laptop) -> str:
    laptop.open("cmd")  # shows that a console would be noticed
    wait_until(lambda: laptop.windows_of(CONSOLE), "a console")
    laptop.end(CONSOLE)
    wait_until(lambda: not laptop.is_sounding(), "silence")
    link = read_link(laptop.shortcut.read_bytes())
    icon = laptop.program / "cprscope.ico"
    expect(icon.exists() and link.icon == laptop.name_of(icon), f"its icon is {link.icon}")
    target = link.target.replace(USER.encode("cp1252", "replace").decode("cp1252"), USER)
    laptop.open("/d", link.folder, target, *link.arguments.split())
    _await_window(laptop)
    laptop.press(WINDOWED, "Escape")  # the first start's choice keeps the demo silent
    wait_until(laptop.is_sounding, "a sound")
    laptop.show("start-menu")
    laptop.press(WINDOWED, "F12")
    wait_until(lambda: len(laptop.windows_of(WINDOWED)) > 1, "the manual")
    _watch(laptop, "manual")
    return "a window, sound and the manual, and no console"


def double_click(laptop: Laptop) -> str:
    for key in CLASSES:  # Windows merges the user's file types with the machine's, and Wine does not
        laptop.run("reg", "copy", key, key.replace("HKCU", "HKLM"), "/s", "/f")
    session = laptop.sessions()[0]
    laptop.open(laptop.name_of(session))
    _watch(laptop, "double-click")
    return session.name


def broken_file(laptop: Laptop) -> str:
    broken = laptop.documents / "broken.cprs"
    broken.write_bytes(b"no session")
    laptop.open(laptop.name_of(broken))
    _watch(laptop, "broken-file")
    expect(broken.name in laptop.take_log(), "the log does not name the file")
    return "a dialog, and a line in the log"


def _users_files(laptop: Laptop) -> dict[str, bytes]:
    expect(laptop.sessions(), "there is no session to keep")
    return {str(path): path.read_bytes() for path in laptop.data.rglob("*") if path.is_file()}


def _users_path(laptop: Laptop) -> str:
    return laptop.run("reg", "query", r"HKCU\Environment", "/v", "Path").partition("REG_EXPAND_SZ")[2].strip()


def upgrade(laptop: Laptop) -> str:
    dropped = laptop.runtime / "Lib/site-packages/app/dropped.py"
    dropped.touch()
    laptop.open(laptop.name_of(laptop.runtime / WINDOWED), "-m", "app", "--mute")
    wait_until(lambda: laptop.windows_of(WINDOWED), "the window")
    laptop.run(SETUP, "/S", status=2)
    expect(dropped.exists(), "it upgraded a running program")
    laptop.end(WINDOWED)
    long_path = f"{OTHERS_PATH};{laptop.name_of(laptop.command.parent)}"  # only now: Wine ignores one so long
    laptop.run("reg", "add", r"HKCU\Environment", "/v", "Path", "/t", "REG_EXPAND_SZ", "/d", long_path, "/f")
    before = _users_files(laptop)
    laptop.run(SETUP, "/S")
    expect(not dropped.exists(), "a file of the old version is left")
    expect(_users_files(laptop) == before, "the user's files have changed")
    expect(_users_path(laptop).count("cprscope") == 1, f"PATH is {_users_path(laptop)}")
    laptop.make_up_for_wine()
    laptop.run(laptop.command, "--version")
    return f"refused while running, then kept {len(laptop.sessions())} sessions"


def uninstall(laptop: Laptop) -> str:
    before = _users_files(laptop)
    expect(all(map(laptop.has_key, KEYS)), "a key is missing from the registry")
    laptop.run(laptop.program / "uninstall.exe", "/S")
    wait_until(lambda: not laptop.has_key(ENTRY), "the uninstaller")
    expect(not laptop.program.exists(), f"left behind: {[*laptop.program.rglob('*')][:9]}")
    expect(not laptop.shortcut.exists(), "it is still in the Start menu")
    expect(not any(map(laptop.has_key, KEYS)), "a key is left in the registry")
    expect(_users_path(laptop) == OTHERS_PATH, f"PATH is {_users_path(laptop)}")
    expect(_users_files(laptop) == before, "the user's files have changed")
    return f"kept {len(laptop.sessions())} sessions, and the rest of PATH"
