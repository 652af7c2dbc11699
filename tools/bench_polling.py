"""Measures how a phone's score depends on its sensor's rate: python -m tools.bench_polling."""

from itertools import product

import numpy as np

from app.resuscitation.guidelines import Grade, guideline_named
from devices.phones.messages import Batch
from devices.phones.motion import Motion
from devices.phones.sensor import DITHER_G
from devices.simulator.rescuer import Rescuer, Technique
from devices.simulator.sensors import SimulatedAccelerometer
from dsp.compressions.events import Compression
from dsp.compressions.tracker import AXES, CompressionTracker
from dsp.signals import RATE_HZ, to_samples
from tools.manual import write_table
from tools.phones import axes_of, polled_readings_of

SENSORS_HZ = (50, 60, 100, 200)
RATES_PER_MIN = (102, 110, 118)
MOVING = (0.7, 0.88)  # shares of each cycle; for the rest, the chest lies still


def through_a_browser(
    spells: list[tuple[float, Technique]], sensor_hz: float, seed: int, has_own_stamps: bool = False
) -> list[Compression]:
    """The compressions that are found in these spells of CPR, each of so many seconds, and less than 60 in all."""
    rng = np.random.default_rng(seed)
    rescuer = Rescuer(rng)
    parts = [rescuer(to_samples(2))]
    for duration_s, technique in spells:
        rescuer.technique = technique
        parts.append(rescuer(to_samples(duration_s)))
    axes_m_s2 = axes_of(SimulatedAccelerometer(rng)(np.concatenate(parts)), rng)
    readings = polled_readings_of(axes_m_s2, rng, sensor_hz, has_own_stamps)
    motion = Motion(lambda: readings[-1, 0] / 1000)
    motion.add(Batch("run", readings))
    axes_g = motion.at(np.arange(motion.first_s, motion.ready_s, 1 / RATE_HZ))[:3]
    axes_g += rng.uniform(-DITHER_G, DITHER_G, axes_g.shape)
    return CompressionTracker(AXES, is_polled=True)(dict(zip(AXES, axes_g, strict=True)))[0].compressions


def share_in_target(depth_mm: float, sensor_hz: float, seeds: range, has_own_stamps: bool = False) -> float:
    target = guideline_named("adult").depth_mm
    found = [
        one.depth_mm
        for number, (_, rate_per_min, moving) in enumerate(product(seeds, RATES_PER_MIN, MOVING), 100 * seeds.start)
        for one in through_a_browser(
            [(50, Technique(depth_mm, rate_per_min, moving=moving))], sensor_hz, number, has_own_stamps
        )
    ]
    return float(np.mean([target.grade(one) is Grade.GOOD for one in found if np.isfinite(one)]))


def main() -> None:
    rows = [["The sensor's own rate", "Stamps", "55 mm shown in the target", "44 mm shown in the target"]]
    for has_own_stamps, sensor_hz in product((False, True), SENSORS_HZ):
        shares = (share_in_target(depth_mm, sensor_hz, range(1, 4), has_own_stamps) for depth_mm in (55, 44))
        rows.append(
            [
                f"{sensor_hz} Hz",
                "The sensor's" if has_own_stamps else "The browser's",
                *(f"{share:.1%}" for share in shares),
            ]
        )
    write_table("phones.md", "polling", rows)


if __name__ == "__main__":
    main()
