import importlib
from inspect import ismodule

import pytest

from app._released.table import OLD_PATHS


def at(path):
    module, _, name = path.partition(":")
    return getattr(importlib.import_module(module), name) if name else importlib.import_module(module)


@pytest.mark.parametrize("old", OLD_PATHS)
def test_each_old_path_leads_to_its_new_place(old):
    new = at(OLD_PATHS[old])
    if ":" in old:
        assert at(old) is new
    else:
        names = [name for name, value in vars(new).items() if name[0] != "_" and not ismodule(value)]
        kept = [name for name in names if f"{old}:{name}" not in OLD_PATHS]
        assert all(getattr(at(old), name) is getattr(new, name) for name in kept)
