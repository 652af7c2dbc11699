"""What makes things findable: one meaning for each class's name, and tests where their modules' names say."""

import ast
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGES = ("app", "cprscope", "devices", "dsp")


def test_no_two_classes_share_a_name():
    paths = [path for package in PACKAGES for path in (ROOT / package).rglob("*.py") if "_released" not in path.parts]
    statements = [statement for path in paths for statement in ast.parse(path.read_bytes()).body]
    counts = Counter(statement.name for statement in statements if isinstance(statement, ast.ClassDef))
    assert len(counts) > 100
    assert [name for name, count in counts.items() if count > 1] == []


def has_a_subject(test):
    """The module of its name, public or private, or else the package that it lies in."""
    folder, name = ROOT / test.parent.relative_to(ROOT / "tests"), test.stem.removeprefix("test_")
    return (
        (folder / f"{name}.py").exists()
        or (folder / f"_{name}.py").exists()
        or (folder.is_dir() and folder.name == name)
    )


def test_each_test_file_is_named_after_a_module():
    tests = [test for package in PACKAGES for test in (ROOT / "tests" / package).rglob("test_*.py")]
    assert len(tests) > 50
    assert [test for test in tests if not has_a_subject(test)] == []
