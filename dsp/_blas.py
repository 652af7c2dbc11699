"""The one BLAS routine that the filters need.

Importing `scipy.linalg` for it would take a quarter of the time to start, so its compiled module is loaded by itself.
"""

import importlib
import importlib.util
import sys
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

import scipy

COMPILED = "scipy.linalg._fblas"


def _routines() -> Any:
    """By the public way, if scipy has moved its files or has been loaded already."""
    spec = PathFinder.find_spec(COMPILED, [str(Path(scipy.__file__).with_name("linalg"))])
    if spec and spec.loader and COMPILED not in sys.modules:
        try:
            module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
        except ImportError:
            pass
        else:
            sys.modules.pop(COMPILED, None)  # or a later import of its package would not bind it
            if hasattr(module, "dtbsv"):
                return module
    return importlib.import_module("scipy.linalg.blas")


dtbsv = _routines().dtbsv
