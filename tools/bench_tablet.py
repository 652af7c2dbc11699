"""Measures the time from a tap on the instructor's remote to the frame that shows it on the team's tablet.

python -m tools.bench_tablet. Both pages are in Chromium, beside the real window, with every sensor attached.
"""

from typing import Any

import numpy as np

from app.drills.drill_file import load_drill
from app.monitor.drill_source import DrillSource, Play
from devices.care import Probe
from devices.events import Action
from devices.phones.addresses import LOOPBACK, Address
from tools.manual import write_table
from tools.phones import chromium, phone_page
from tools.rig import room, spin, window_on

TAPS = 40
APART_S = 1.0  # at the most; they fall at random among the window's frames
SETTLES_S = 5.0
# Each is the button that is tapped, and the words on the tablet that change with it.
ORDERS = {"Sync, on and off": ("sync", "sync"), "Pause, and go on": ("pause", "instruction")}
TAP = """async ([id, count, apartMs]) => {
  window.taps = [];
  while (taps.length < count) {
    await new Promise((resolve) => setTimeout(resolve, apartMs * (0.75 + 0.25 * Math.random())));
    taps.push(Date.now());
    document.getElementById(id).click();
  }
}"""
NOTE_CHANGES = """(id) => {
  const changes = (window.changes = []);
  const note = () => requestAnimationFrame(() => changes.push(Date.now()));
  new MutationObserver(note).observe(document.getElementById(id), { childList: true });
}"""


def _delays_ms(remote: Any, tablet: Any, button: str, words: str) -> list[float]:
    """A tap that had not shown by the time of the next is left out."""
    tablet.evaluate(NOTE_CHANGES, words)
    remote.evaluate(f"(given) => void ({TAP})(given)", [button, TAPS, 1000 * APART_S])
    spin(APART_S * (TAPS + 2))
    taps, changes = remote.evaluate("taps"), tablet.evaluate("changes")
    spans = zip(taps, [*taps[1:], np.inf], strict=True)
    return [shown[0] - tap for tap, until in spans if (shown := [one for one in changes if tap <= one < until])]


def main() -> None:
    source = DrillSource(load_drill("free-form"), "good", play=Play(script=()))
    for probe in Probe:
        source.scenario.do(Action.TASK, probe)
    rows = [["Order", "Shown", "Median", "95th percentile", "Slowest"]]
    with room(), chromium() as browser, window_on(source) as window:
        window.controller.phones.address = Address(LOOPBACK, 0)
        server = window.controller.phones.open(as_sensor=False)
        remote, tablet = phone_page(browser, 375, 667), phone_page(browser, 1024, 768)
        remote.goto(server.remote_link)
        tablet.goto(server.tablet_link)
        spin(SETTLES_S)
        for title, (button, words) in ORDERS.items():
            delays_ms = _delays_ms(remote, tablet, button, words)
            figures = (f"{one:.0f} ms" for one in np.quantile(delays_ms, (0.5, 0.95, 1)))
            rows.append([title, f"{len(delays_ms)} of {TAPS}", *figures])
    write_table("phones.md", "tablet", rows)


if __name__ == "__main__":
    main()
