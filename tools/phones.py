"""Stand-ins for phones, for tests and benchmarks: the real page in Chromium, and a bare client of the same protocol."""

import http.client
import json
import shutil
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

import numpy as np
from scipy.spatial.transform import Rotation

from dsp.signals import GRAVITY_MM_S2, RATE_HZ, Samples

GRAVITY_M_S2 = GRAVITY_MM_S2 / 1000
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# It reads the trace at uneven moments, rounds as Chromium does, and returns when it began by the wall clock.
SHAKE = """([axes, rateHz, apartMs]) => {
  const began = performance.now();
  function tick() {
    const place = ((performance.now() - began) / 1000) * rateHz, n = Math.floor(place);
    if (n + 1 >= axes[0].length) return (window.isShaken = true);
    const [x, y, z] = axes.map((axis) => Math.round(10 * (axis[n] + (place - n) * (axis[n + 1] - axis[n]))) / 10);
    dispatchEvent(new DeviceMotionEvent("devicemotion", { accelerationIncludingGravity: { x, y, z } }));
    setTimeout(tick, apartMs * (0.7 + 0.6 * Math.random()));
  }
  window.isShaken = false;
  tick();
  return Date.now() / 1000;
}"""


def axes_of(upward_g: Samples, rng: np.random.Generator) -> Samples:
    """The three axes that a phone lying any way up would read, in m/s², as rows."""
    return np.outer(Rotation.random(None, rng).apply([0, 0, GRAVITY_M_S2]), upward_g)


def readings_of(axes_m_s2: Samples, rng: np.random.Generator, rate_hz: float = 60.0) -> Samples:
    """The axes as the page would send them: a row for each reading, rounded, and at uneven times."""
    length_s = axes_m_s2.shape[1] / RATE_HZ
    times_s = np.cumsum(rng.uniform(0.7, 1.3, round(1.2 * length_s * rate_hz))) / rate_hz
    times_s = times_s[times_s < length_s]
    axes = [np.interp(times_s * RATE_HZ, np.arange(len(axis)), axis).round(1) for axis in axes_m_s2]
    return np.column_stack([(1000 * times_s).round(1), *axes, np.zeros((len(times_s), 3))])


def polled_readings_of(
    axes_m_s2: Samples, rng: np.random.Generator, sensor_hz: float, has_own_stamps: bool = False
) -> Samples:
    """The readings of a browser that polls a sensor's latest value 60 times a second.

    It stamps each as new, unless it `has_own_stamps`, which are the sensor's.
    """
    length_s = axes_m_s2.shape[1] / RATE_HZ
    step_s = rng.uniform(0.99, 1.01) / sensor_hz
    times_s = np.arange(0.05, length_s, 1 / 60)
    times_s += rng.normal(0, 0.001, len(times_s))
    sensed_s = times_s - (times_s - rng.uniform(0, step_s)) % step_s
    if has_own_stamps:
        times_s = sensed_s = np.unique(sensed_s.round(6))
    axes = [np.interp(sensed_s * RATE_HZ, np.arange(len(axis)), axis).round(1) for axis in axes_m_s2]
    return np.column_stack([(1000 * times_s).round(1), *axes, np.zeros((len(times_s), 3))])


class BarePhone:
    """A client that speaks the page's protocol to the server at `link`. It trusts any certificate."""

    def __init__(self, link: str) -> None:
        place = urlsplit(link)
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.check_hostname = False
        context.verify_mode = ssl.CERT_NONE
        self.key = ""
        self.connection = http.client.HTTPSConnection(place.netloc, timeout=20, context=context)
        self._folder = place.path

    def ask(self, path: str, fields: object = None) -> http.client.HTTPResponse:
        """Sends a request, which is a POST if there are `fields`. Bytes go as they are, and anything else as JSON."""
        body = fields if fields is None or isinstance(fields, bytes) else json.dumps(fields).encode()
        self.connection.request("GET" if body is None else "POST", self._folder + path, body)
        return self.connection.getresponse()

    def status_of(self, path: str, fields: object = None) -> int:
        with self.ask(path, fields) as response:
            response.read()
            return response.status

    def join(self, name: str = "") -> int:
        with self.ask("join", {"name": name, "key": self.key}) as response:
            body = response.read()
        if response.status == 200:
            self.key = json.loads(body)["key"]
        return response.status

    def send(self, readings: Samples, run: str = "first", idle: bool = False) -> int:
        return self.status_of(f"readings?key={self.key}", {"run": run, "readings": readings.tolist(), "idle": idle})

    def views(self) -> Iterator[dict[str, Any]]:
        """Yields the views that the server streams. While they are read, this client can do nothing else."""
        try:
            for line in self.ask(f"views?key={self.key}"):
                if line.startswith(b"data: "):
                    yield json.loads(line[6:])
        finally:
            self.connection.close()


@contextmanager
def chromium() -> Iterator[Any]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        try:
            yield browser
        finally:
            browser.close()


def phone_page(browser: Any, width: int = 390, height: int = 720) -> Any:
    """An empty tab, of a phone's size or of this one, whose owner has accepted the certificate."""
    context = browser.new_context(
        viewport={"width": width, "height": height},
        is_mobile=True,
        has_touch=True,
        ignore_https_errors=True,
        permissions=["accelerometer", "gyroscope"],
    )
    return context.new_page()


def give_name(page: Any, name: str) -> None:
    page.get_by_label("Your name").fill(name)
    page.get_by_role("button", name="Next").tap()
    page.locator("#welcome").wait_for()


def tap_start(page: Any, name: str = "", is_in_place: bool = True) -> None:
    """Joins as a trainee would. If the phone `is_in_place`, the page is told so, and measures at once."""
    if name:
        give_name(page, name)
    page.wait_for_function("() => window.isRunning")
    page.get_by_role("button", name="Start").tap()
    page.locator("#welcome").wait_for(state="detached")
    if is_in_place:
        page.evaluate("() => document.getElementById('now').click()")


def shake(page: Any, axes_m_s2: Samples, rate_hz: float = 60.0) -> float:
    """Plays these axes into the page in real time, while the caller goes on. Returns when it began, by `time.time`."""
    return float(page.evaluate(SHAKE, [axes_m_s2.round(3).tolist(), RATE_HZ, 1000 / rate_hz]))
