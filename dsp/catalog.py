"""Finds the methods in a package, so that adding one takes one new file."""

import importlib
import pkgutil
from functools import cached_property
from types import ModuleType
from typing import Generic, NamedTuple, TypeVar, cast

T = TypeVar("T")


class Methods(NamedTuple):
    """A name from each catalog, in the order in which `Pipeline` takes them."""

    canceller: str = "auto"
    detector: str = "auto"
    atrial: str = "auto"


class Catalog(Generic[T]):
    """The methods in a package, looked up by name.

    Each public module of `package` offers one entry, as its `attribute`. `filter_bank.py` is `filter-bank`.
    """

    def __init__(self, package: str, attribute: str) -> None:
        self._package = package
        self._attribute = attribute
        self._modules: dict[str, ModuleType] = {}

    @cached_property
    def names(self) -> tuple[str, ...]:
        modules = pkgutil.iter_modules(importlib.import_module(self._package).__path__)
        return tuple(sorted(module.name.replace("_", "-") for module in modules if not module.name.startswith("_")))

    def load(self) -> None:
        """Imports every entry's module now, and not when it is first asked for."""
        for name in self.names:
            self._module(name)

    def __getitem__(self, name: str) -> T:
        if name not in self.names:
            raise ValueError(
                f"there is no {self._attribute.lower()} named {name!r}; choose from {', '.join(self.names)}"
            )
        return cast(T, getattr(self._module(name), self._attribute))

    def _module(self, name: str) -> ModuleType:
        if name not in self._modules:
            self._modules[name] = importlib.import_module(f"{self._package}.{name.replace('-', '_')}")
        return self._modules[name]
