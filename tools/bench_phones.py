"""Measures phones through the real page: the accuracy of depth, and the delay to the gauge.

python -m tools.bench_phones [FILE...], with recordings that have an accelerometer. They play in real time.
"""

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from scipy import signal

from app.control.controller import Controller
from app.monitor.sources import Unconnected
from app.review.case import Case, run_through
from devices.phones.addresses import LOOPBACK, Address
from devices.simulator.rescuer import Rescuer, Technique
from devices.simulator.sensors import SimulatedAccelerometer
from dsp.compressions.events import Compression
from dsp.compressions.tracker import CompressionTracker
from dsp.pipeline import Pipeline
from dsp.signals import RATE_HZ, Channel, Samples, to_samples
from tools.manual import write_table
from tools.phones import axes_of, chromium, phone_page, shake, tap_start
from tools.rig import room, spin, window_on

PAGE = "phones.md"
HERE = Address(LOOPBACK, 0)
SAME_WITHIN_S = 0.2
NOTE_CHANGES = """() => {
  window.changes = [];
  const marker = document.querySelector("#depth .marker");
  let was;
  new MutationObserver(() => {
    if (marker.style.left !== was) requestAnimationFrame(() => changes.push(Date.now() / 1000));
    was = marker.style.left;
  }).observe(marker, { attributes: true });
}"""

Depths = list[tuple[float, float]]  # each with its time


def made_up(depths_mm: Sequence[float], each_s: float) -> tuple[Samples, Depths]:
    """The acceleration of simulated compressions at each of these depths, and each compression's true depth."""
    rng = np.random.default_rng(0)
    rescuer = Rescuer(rng)
    parts = []
    for depth_mm in depths_mm:
        for technique, duration_s in ((None, 3.0), (Technique(depth_mm=depth_mm), each_s)):
            rescuer.technique = technique
            parts.append(rescuer(to_samples(duration_s)))
    chest_mm = np.concatenate(parts)
    truth = [(at / RATE_HZ, chest_mm[at]) for at in signal.find_peaks(chest_mm, prominence=10)[0]]
    return SimulatedAccelerometer(rng)(chest_mm), truth


def recorded(path: Path) -> tuple[Samples, Depths]:
    """A recording's acceleration, and the depths that it gives when it is read from the file."""
    case = Case(path)
    upward_g = case.recording.read(0, case.duration_s)[Channel.ACC]
    return upward_g, _depths(CompressionTracker((Channel.ACC,))({Channel.ACC: upward_g})[0].compressions)


def _depths(compressions: Sequence[Compression]) -> Depths:
    return [(one.time_s, one.depth_mm) for one in compressions]


def _found_in(case: Case) -> list[Compression]:
    pipeline = Pipeline(case.recording.rates_hz)  # each depth by itself
    return [one for results in run_through(case.recording, pipeline) for one in results.compressions]


@contextmanager
def connected(browser: Any, controller: Controller) -> Iterator[Any]:
    controller.phones.address = HERE
    with closing(phone_page(browser)) as page:
        page.goto(controller.phones.open(as_sensor=True).link)
        tap_start(page)
        controller.watch_phone()
        yield page


def _errors_mm(found: Depths, wanted: Depths) -> Iterator[float]:
    """The error in depth of each compression that was found.

    The phone's clock is drawn toward the laptop's, so the match follows it.
    """
    times_s, depths_mm = np.array(found).T
    shift_s = 0.0
    for time_s, depth_mm in wanted:
        nearest = np.abs(times_s - time_s - shift_s).argmin()
        if abs(miss_s := times_s[nearest] - time_s - shift_s) < SAME_WITHIN_S:
            shift_s += 0.1 * miss_s
            yield depths_mm[nearest] - depth_mm


def accuracy(browser: Any, traces: dict[str, tuple[Samples, Depths]]) -> None:
    """Writes the table of depth errors. The traces play all at once, each on a monitor of its own."""
    rng = np.random.default_rng(0)
    rows = [["Trace", "Compressions", "Found", "Median error", "Median size of error", "95th percentile"]]
    with ExitStack() as stack:
        controllers = [stack.enter_context(closing(Controller(Unconnected(), mute=True))) for _ in traces]
        for controller, (upward_g, _) in zip(controllers, traces.values(), strict=True):
            shake(stack.enter_context(connected(browser, controller)), axes_of(upward_g, rng))
        time.sleep(max(len(upward_g) for upward_g, _ in traces.values()) / RATE_HZ + 2)
    for controller, (name, (_, wanted)) in zip(controllers, traces.items(), strict=True):
        errors_mm = np.array(list(_errors_mm(_depths(_found_in(controller.session.case())), wanted)))
        figures = (np.nanmedian(errors_mm), *np.nanquantile(np.abs(errors_mm), (0.5, 0.95)))
        rows.append([name, str(len(wanted)), str(len(errors_mm)), *(f"{one:.1f} mm" for one in figures)])
    write_table(PAGE, "accuracy", rows)


def delay(browser: Any) -> None:
    upward_g, truth = made_up([55], 120)
    with window_on(Unconnected()) as window, connected(browser, window.controller) as page:
        page.evaluate(NOTE_CHANGES)
        began_s = shake(page, axes_of(upward_g, np.random.default_rng(0)))
        spin(len(upward_g) / RATE_HZ + 3)
        changes_s = np.array(page.evaluate("changes")) - began_s
    # A depth that equals the one before moves nothing, and is left out.
    waits_s = [changes_s[changes_s > time_s].min(initial=np.inf) - time_s for time_s, _ in truth]
    shown_ms = [1000 * wait_s for wait_s in waits_s if wait_s < 60 / Technique().rate_per_min]
    figures = [f"{one:.0f} ms" for one in np.quantile(shown_ms, (0.5, 0.95))]
    write_table(
        PAGE, "delay", [["Compressions", "Median", "95th percentile"], [f"{len(shown_ms)} of {len(truth)}", *figures]]
    )


def main(paths: Sequence[Path]) -> None:
    with room(), chromium() as browser:
        delay(browser)
        if paths:
            traces = {"Made up, 30–65 mm, against the truth": made_up(range(30, 66, 5), 30)}
            accuracy(browser, traces | {f"`{path.stem}`, against the file": recorded(path) for path in paths})


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
