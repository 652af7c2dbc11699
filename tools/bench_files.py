"""Measures the memory that long files take, and the answers to files that swell: python -m tools.bench_files [FILE...].

Each FILE is one that must get its answer quickly.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from devices.files.writers import WRITERS, Export, ExportedSignal
from devices.simulator.demo import Demo
from dsp.signals import RATE_HZ, Channel
from tools.manual import write_table

LENGTHS_S = (1800, 5 * 3600)
READ = "import sys, pathlib, devices.files; devices.files.open_recording(pathlib.Path(sys.argv[1]))"
# A child's peak begins at its parent's, so a small process in between starts the work and reports on it.
MEASURE = """import resource, subprocess, sys
assert subprocess.run(sys.argv[1:], capture_output=True).returncode in (0, 2)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


def cost(*arguments: str | Path) -> tuple[float, float]:
    """The seconds and the peak megabytes of Python with these arguments. Linux only."""
    began_s = time.perf_counter()
    kibibytes = int(subprocess.check_output([sys.executable, "-c", MEASURE, sys.executable, *arguments]))
    return time.perf_counter() - began_s, kibibytes * 1024 / 1e6


def write_demo(path: Path, duration_s: float) -> Path:
    block = Demo().take(120)
    signals = [
        ExportedSignal(name, unit, np.resize(block[channel], round(duration_s * RATE_HZ)))
        for name, unit, channel in (("ECG", "mV", Channel.ECG), ("DEPTH", "mm", Channel.DEPTH))
    ]
    WRITERS[path.suffix[1:]](path, Export(RATE_HZ, signals, []))
    return path


def main(hostile: list[Path]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        answers = [(one.name, *cost("-m", "app", "analyze", one, "--out", folder)) for one in hostile]
        sources = [write_demo(folder / f"{length_s}.csv", length_s) for length_s in LENGTHS_S]
        peaks_mb = {"Reading a CSV": [cost("-c", READ, one)[1] for one in sources]}
        exports = [one.with_suffix(".edf") for one in sources]
        peaks_mb["Exporting it to EDF"] = [
            cost("-m", "app", "export", one, "--out", out)[1] for one, out in zip(sources, exports, strict=True)
        ]
        assert all(map(Path.exists, exports))
    rows = [
        [job, f"{short:.0f} MB", f"{long:.0f} MB", f"{long / short:.2f}"] for job, (short, long) in peaks_mb.items()
    ]
    write_table("performance.md", "long files", [["Peak memory", "30 minutes", "5 hours", "Ratio"], *rows])
    for name, seconds, megabytes in answers:
        print(f"{name}: {seconds:.1f} s, {megabytes:.0f} MB")


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
