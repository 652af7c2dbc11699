"""The two routines of BLAS and LAPACK that the default methods need.

Importing `scipy.linalg` for them would take a quarter of the time to start, so its compiled modules are loaded by
themselves.
"""

import importlib
import importlib.util
import sys
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any, Literal

import scipy


def routine(library: Literal["blas", "lapack"], name: str) -> Any:
    """By the public way, if scipy has moved its files or has been loaded already."""
    compiled = f"scipy.linalg._f{library}"
    spec = PathFinder.find_spec(compiled, [str(Path(scipy.__file__).with_name("linalg"))])
    if spec and spec.loader and compiled not in sys.modules:
        try:
            module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
        except ImportError:
            pass
        else:
            sys.modules.pop(compiled, None)  # or a later import of its package would not bind it
            if hasattr(module, name):
                return getattr(module, name)
    return getattr(importlib.import_module(f"scipy.linalg.{library}"), name)
