import ast
import os
import re
import subprocess
import sys
from pathlib import Path

MANUAL = Path(__file__).parents[2] / "docs" / "python.md"


def test_the_manuals_examples_run_and_import_neither_qt_nor_the_old_paths(edf):
    examples = re.findall(r"```python\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)
    checks = """
import sys
assert len(shock_advised) > 40 and len(trusted) > 9000
assert not [name for name in sys.modules if name.startswith(("PyQt", "pyqtgraph", "app.ui", "app._released"))]
"""
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", "\n".join([*examples, checks])]
    done = subprocess.run(
        command, cwd=edf.parent, env=os.environ | {"MPLBACKEND": "agg"}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert abs(float(done.stdout.split()[0]) - 55) < 3
    assert (edf.parent / "case.png").stat().st_size > 10_000


def test_no_function_that_it_can_reach_imports_an_inner_package_which_may_by_then_be_the_users():
    script = "import cprscope, sys; print(*(getattr(m, '__file__', None) for m in sys.modules.values()), sep='\\n')"
    root = Path(__file__).parents[2]
    inner = ("app", "devices", "dsp", "resources")
    loaded = map(Path, subprocess.check_output([sys.executable, "-c", script], text=True).splitlines())
    trees = [ast.parse(path.read_bytes()) for path in loaded if any(path.is_relative_to(root / one) for one in inner)]
    functions = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    late = [node.module for one in functions for node in ast.walk(one) if isinstance(node, ast.ImportFrom)]
    assert len(trees) > 100
    assert [name for name in late if name.partition(".")[0] in inner] == []
