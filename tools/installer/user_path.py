"""`user_path.py add|remove FOLDER` edits the user's PATH for the installer, since NSIS would cut a long one short."""

import sys


def without(path: str, folder: str) -> str:
    return ";".join(entry for entry in path.split(";") if entry.rstrip("\\").casefold() != folder.casefold())


def with_added(path: str, folder: str) -> str:
    others = without(path, folder)
    return f"{others};{folder}" if others else folder


def main(action: str, folder: str) -> None:
    if sys.platform == "win32":
        import winreg

        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
            try:
                path, kind = winreg.QueryValueEx(key, "Path")
            except FileNotFoundError:
                path, kind = "", winreg.REG_EXPAND_SZ
            edit = {"add": with_added, "remove": without}[action]
            winreg.SetValueEx(key, "Path", 0, kind, edit(path, folder))


if __name__ == "__main__":
    main(*sys.argv[1:])
