"""Runs every import statement in cprscope, even those inside functions, and prints how many there are."""

import ast
import importlib
from collections.abc import Iterator
from pathlib import Path

PACKAGES = ("app", "cprscope", "devices", "dsp")
NOT_EXPECTED = ("grp", "resource", "matplotlib", "tty")  # Unix's own, and the `plot` extra
LAZILY_LOADED = ("openpyxl.reader.excel", "soundfile")  # by libraries, for a format that cprscope reads


def imports_in(source: bytes) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom) and not getattr(node, "level", 0):
            name = getattr(node, "module", None) or node.names[0].name
            if name.partition(".")[0] not in NOT_EXPECTED:
                yield ast.unparse(node)


def main() -> None:
    folders = [Path(importlib.import_module(package).__path__[0]) for package in PACKAGES]
    statements = {one for folder in folders for path in folder.rglob("*.py") for one in imports_in(path.read_bytes())}
    failures = []
    for statement in [*sorted(statements), *(f"import {name}" for name in LAZILY_LOADED)]:
        try:
            exec(statement, {})
        except Exception as error:
            failures.append(f"{statement}: {error!r}")
    if failures:
        raise SystemExit("\n".join(failures))
    print(len(statements))


if __name__ == "__main__":
    main()
