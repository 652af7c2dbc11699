"""Finds cprscope's inner packages when the user's own modules have their names, as a script called `app.py` has."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

FOLDER = Path(__file__).parents[1]
PACKAGES = ("resources", "dsp", "devices", "app")  # each may import those before it


@contextmanager
def own_packages() -> Iterator[None]:
    """A context in which the names in `PACKAGES` import cprscope's own packages.

    After it, each that the user has a module for is the user's again. So all of cprscope that will be needed must be
    imported inside it.
    """
    taken = [name for name in PACKAGES if _is_users(name)]
    users_modules = _take_out(taken)
    try:
        for name in taken:
            _import_own(name)
        yield
    finally:
        _take_out(taken)
        sys.modules.update(users_modules)


def _is_users(name: str) -> bool:
    if name in sys.modules:
        origin = getattr(sys.modules[name], "__file__", None)
    else:
        origin = spec.origin if (spec := find_spec(name)) else None
    return origin is None or Path(origin).resolve().parent != (FOLDER / name).resolve()


def _take_out(packages: list[str]) -> dict[str, ModuleType]:
    """Removes these packages and their modules from those that are imported, and returns them."""
    return {name: sys.modules.pop(name) for name in list(sys.modules) if name.partition(".")[0] in packages}


def _import_own(name: str) -> None:
    spec = spec_from_file_location(name, FOLDER / name / "__init__.py")
    if not (spec and spec.loader):
        raise ImportError(f"cprscope's package {name} is missing from {FOLDER}")
    sys.modules[name] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules[name])
