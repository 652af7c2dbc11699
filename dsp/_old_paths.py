"""Lets a name be imported from where a release had it. The table of old paths is `app/_released/table.py`.

This is in `dsp` only because the other packages all import that one. Nothing here reads the table until a module or a
name is asked for that does not exist.
"""

import runpy
import sys
from collections.abc import Sequence
from functools import cache, partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType

FOLDER = Path(__file__).parents[1]
PACKAGES = ("app.", "devices.", "dsp.")


@cache
def _table() -> dict[str, str]:
    """Reads the table by its path, since the name `app` may be a user's own module."""
    table: dict[str, str] = runpy.run_path(str(FOLDER / "app" / "_released" / "table.py"))["OLD_PATHS"]
    return table


def _moved_names(module: ModuleType) -> dict[str, str]:
    """The names that have left this module, each with its new path."""
    prefix = f"{module.__name__}:"
    return {path.removeprefix(prefix): new_path for path, new_path in _table().items() if path.startswith(prefix)}


def _found_at(path: str) -> object:
    module, name = path.split(":")
    return getattr(import_module(module), name)


def _moved_name(module: ModuleType, name: str) -> object:
    """A module's `__getattr__`, which Python calls for a name that the module lacks."""
    if name == "__all__" and _moved_names(module):  # for `from module import *`
        return [*(own for own in vars(module) if not own.startswith("_")), *_moved_names(module)]
    # `from package import module` also comes here first, and must not load the table.
    is_submodule = PathFinder.find_spec(name, vars(module).get("__path__", [])) is not None
    if not (name.startswith("__") or is_submodule):
        if name in _moved_names(module):
            return _found_at(_moved_names(module)[name])
        if f"{module.__name__}.{name}" in _table():
            return import_module(f"{module.__name__}.{name}")
    raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")


class _PresentModuleLoader(SourceFileLoader):
    """Loads a module as usual, and lets it answer for the names that have left it."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_moved_name, module)


class _GoneModuleLoader(Loader):
    """Makes a module of the names that its successor has, and of those that went elsewhere."""

    def exec_module(self, module: ModuleType) -> None:
        successor = import_module(_table()[module.__name__])
        names = vars(module)
        names.update({name: value for name, value in vars(successor).items() if not name.startswith("_")})
        names.update({name: _found_at(path) for name, path in _moved_names(module).items()})


class _Finder(MetaPathFinder):
    """An import finder that is asked before Python's own, and answers only for cprscope's modules."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if not name.startswith(PACKAGES):
            return None
        own_folder = FOLDER / name.partition(".")[0]
        if not all(Path(folder).is_relative_to(own_folder) for folder in path or ()):  # a user's package of that name
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and spec.origin:
            if type(spec.loader) is SourceFileLoader:
                spec.loader = _PresentModuleLoader(name, spec.origin)
            return spec
        # A folder with nothing but an old checkout's caches in it has a spec, but no origin.
        if name in _table():
            is_package = any(old_path.startswith(f"{name}.") for old_path in _table())
            return ModuleSpec(name, _GoneModuleLoader(), is_package=is_package)
        return None


def install() -> None:
    sys.meta_path.insert(0, _Finder())
