"""The share of one core that reading 1,000 lines a second takes, from pyserial to samples at 250 Hz.

python -m tools.bench_serial
"""

import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

from devices.live import Live
from devices.serial.device import open_device
from devices.serial.setup import Setup

SECONDS = 10


def share_of_a_core(profile: str) -> float:
    command = [str(Path(sys.executable).with_name("cprscope")), "emulate", "--profile", profile, "--rate", "1000"]
    with subprocess.Popen([*command, "--duration", str(SECONDS + 4)], stdout=subprocess.PIPE, text=True) as emulator:
        assert emulator.stdout is not None
        device = open_device(Setup(emulator.stdout.readline().strip(), profile))
        with closing(Live([device])) as source:
            while device.rate_hz is None and emulator.poll() is None:
                source.read()
            started_s = time.perf_counter()
            used_s = time.process_time()
            while time.perf_counter() - started_s < SECONDS:
                source.read()
            if not device.rate_hz or abs(device.rate_hz - 1000) > 10 or device.problem:
                raise RuntimeError(f"the lines did not all arrive: {device.rate_hz} a second; {device.problem}")
            return (time.process_time() - used_s) / (time.perf_counter() - started_s)


def main() -> None:
    for profile in ("ad8232", "plotter", "mpu6050"):
        print(f"{profile}: {share_of_a_core(profile):.1%} of a core")


if __name__ == "__main__":
    main()
