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
