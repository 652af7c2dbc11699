import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[4]
WIDTH, HEIGHT = 1280, 720 - 48  # less a task bar
TITLE_BAR = 32


@pytest.mark.skipif(not shutil.which("Xvfb"), reason="needs a screen of its own")
def test_every_window_and_dialog_fits_a_small_laptop():
    said = subprocess.check_output([sys.executable, "-m", "tools.every_window"], cwd=ROOT, encoding="utf-8")
    rows = [line.split("\t") for line in said.splitlines()]
    assert [row for row in rows if int(row[2]) > WIDTH or int(row[3]) > HEIGHT - TITLE_BAR * (row[0] != "QMenu")] == []
    assert [row for row in rows if row[4] != "False"] == []
    source = "".join(path.read_text("utf-8") for path in (ROOT / "app" / "ui").rglob("*.py"))
    kinds = set(re.findall(r"class (\w+)\((?:QDialog|QMainWindow)\)", source))
    kinds.remove("ReviewDesk")  # which is shown as an Inspector
    assert "Inspector" in {row[0] for row in rows}
    assert "ClassWindow" in kinds <= {row[0] for row in rows}
