"""Which DLLs the installer needs, read from the binaries' import tables."""

from collections.abc import Callable, Iterable
from pathlib import Path

# Every Windows 10 has these. Wine has more, such as the C++ runtime, and so would hide that one of those is missing.
OF_WINDOWS = frozenset(
    """advapi32 authz bcrypt bcryptprimitives comctl32 comdlg32 crypt32 d3d9 d3d11 d3d12 dwmapi dwrite dxgi gdi32 imm32
    iphlpapi kernel32 mpr msvcrt netapi32 ntdll ole32 oleaut32 rpcrt4 setupapi shcore shell32 shlwapi
    uiautomationcore user32 userenv uxtheme version winmm ws2_32 wtsapi32""".split()  # noqa: SIM905
)


def imports_of(binary: Path) -> list[str]:
    import pefile  # type: ignore[import-not-found]  # only the build has it

    with pefile.PE(binary, fast_load=True) as file:
        file.parse_data_directories([pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]], import_dllnames_only=True)
        return [entry.dll.decode() for entry in getattr(file, "DIRECTORY_ENTRY_IMPORT", ())]


def is_of_windows(name: str) -> bool:
    return name.startswith("api-ms-win-") or name.removesuffix(".dll") in OF_WINDOWS


def needed_by(
    binaries: Iterable[Path], offered: Iterable[Path], imports: Callable[[Path], list[str]] = imports_of
) -> set[Path]:
    """The DLLs among `offered` that the binaries need, directly or not. Of two with one name, the first is taken.

    Raises LookupError for a DLL that is neither offered nor a part of Windows.
    """
    by_name = {path.name.lower(): path for path in reversed(list(offered))}
    needed: set[Path] = set()
    waiting = list(binaries)
    while waiting:
        binary = waiting.pop()
        for name in map(str.lower, imports(binary)):
            if is_of_windows(name):
                continue
            if name not in by_name:
                raise LookupError(f"{binary.name} needs {name}, which is neither packed nor listed in OF_WINDOWS.")
            if by_name[name] not in needed:
                needed.add(by_name[name])
                waiting.append(by_name[name])
    return needed
