"""The speed of the filters and of `analyze`, beside padasip's filters. It takes about six minutes.

python -m tools.bench_analysis
"""

import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import padasip

from devices.simulator.demo import Demo
from dsp.cancellers import CANCELLERS, Reference
from dsp.cancellers.lms import HARMONICS
from dsp.cancellers.rls import Rls
from dsp.compressions.tracker import CompressionTracker
from dsp.signals import Channel, Samples
from tools.long_demo import write_demo
from tools.manual import write_table
from tools.rig import CPRSCOPE, status_megabytes

SAMPLE_S = 120.0
RUNS = 5

Rows = Iterator[list[str]]


class Cost(NamedTuple):
    """The time and the memory that one run took."""

    seconds: float
    megabytes: float


def quickest_s(work: Callable[[], object]) -> float:
    def once_s() -> float:
        started_s = time.perf_counter()
        work()
        return time.perf_counter() - started_s

    return min(once_s() for _ in range(RUNS))


def peer_s(kind: Callable[..., padasip.filters.AdaptiveFilter], taps: int, step: float, ecg_mv: Samples) -> float:
    regressors = np.random.default_rng(0).normal(size=(len(ecg_mv), taps))
    return quickest_s(lambda: kind(taps, mu=step).run(ecg_mv, regressors))


def analyze(inputs: list[Path], jobs: int = 1) -> Cost:
    """The whole command, with its start and its files."""
    started_s = time.perf_counter()
    with tempfile.TemporaryDirectory() as out:
        command = [CPRSCOPE, "analyze", *map(str, inputs), "--out", out, "--jobs", str(jobs)]
        with subprocess.Popen(command) as program:
            megabytes = 0.0
            while program.poll() is None:
                megabytes = max(megabytes, status_megabytes(program.pid, "VmHWM"))
                time.sleep(0.02)
        if program.returncode:
            raise RuntimeError("the analysis failed")
        return Cost(time.perf_counter() - started_s, megabytes)


def speed_rows(folder: Path) -> Rows:
    block = Demo().take(SAMPLE_S)
    movement, last_deepest = CompressionTracker((Channel.DEPTH,))(block)
    ecg_mv = block[Channel.ECG]
    reference = Reference(movement.position, movement.velocity, last_deepest)

    def ours_s(name: str) -> float:
        return quickest_s(lambda: CANCELLERS[name]()(ecg_mv, reference))

    half_hour = write_demo(folder / "half.hea", 1800)
    rls_s = partial(peer_s, padasip.filters.FilterRLS, len(Rls.lags), 0.99, ecg_mv)
    yield ["Ours", "Times real time", "Peer", "Times the peer's speed"]
    for name, own_s, peer, theirs_s in (
        (
            "`lms`",
            ours_s("lms"),
            f"LMS, {2 * HARMONICS} taps",
            peer_s(padasip.filters.FilterLMS, 2 * HARMONICS, 0.01, ecg_mv),
        ),
        ("`rls`", ours_s("rls"), f"RLS, {len(Rls.lags)} taps", rls_s()),
        ("All of `analyze`", quickest_s(partial(analyze, [half_hour])) * SAMPLE_S / 1800, "the same RLS", rls_s()),
    ):
        yield [name, f"{SAMPLE_S / own_s:,.0f}", peer, f"{theirs_s / own_s:.2f}"]


def scale_rows(folder: Path) -> Rows:
    hour, day = (analyze([write_demo(folder / f"long{hours}.hea", 3600 * hours)]) for hours in (1, 10))
    batch = [write_demo(folder / f"case{number}.hea", 1200) for number in range(8)]
    one_s, two_s = (analyze(batch, jobs).seconds for jobs in (1, 2))
    yield ["", "First", "Second", "Ratio"]
    yield [
        "Time for 10 hours, and for 1",
        f"{day.seconds:.0f} s",
        f"{hour.seconds:.1f} s",
        f"{day.seconds / hour.seconds:.1f}",
    ]
    yield [
        "Peak memory for the same",
        *(f"{c.megabytes:.0f} MB" for c in (day, hour)),
        f"{day.megabytes / hour.megabytes:.2f}",
    ]
    yield ["Eight 20-minute files with `--jobs 1`, and 2", f"{one_s:.1f} s", f"{two_s:.1f} s", f"{one_s / two_s:.2f}"]


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for name, rows in (("speed", speed_rows), ("scale", scale_rows)):
            write_table("performance.md", name, list(rows(Path(scratch))))


if __name__ == "__main__":
    main()
