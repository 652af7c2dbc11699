"""A long table is read in stretches. Here they are made short, and must give what one stretch gives."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from devices.files import long_table, table
from dsp.signals import Channel
from tests.devices.files.made import open_csv

RNG = np.random.default_rng(0)
NUMBERS = np.delete(np.arange(30_000), np.r_[5990:6240, 17_000:17_500])
TIMES = {
    "seconds": [f"{n / 250:.3f}" for n in NUMBERS],
    "a counter that wraps": [str(4 * n % 2**16) for n in NUMBERS],
    "arrivals": [f"{at:.4f}" for at in np.maximum.accumulate(NUMBERS / 250 + RNG.exponential(0.003, len(NUMBERS)))],
    "past midnight": [f"{datetime(2026, 1, 1, 23, 59) + timedelta(seconds=n / 250):%H:%M:%S.%f}" for n in NUMBERS],
    "days first": [
        f"{datetime(2026, 2, 1, 23, 59) + timedelta(seconds=n / 250):%d/%m/%Y %H:%M:%S.%f}" for n in NUMBERS
    ],
}


@pytest.fixture(autouse=True)
def short_stretches(monkeypatch):
    monkeypatch.setattr(long_table, "STRETCH_ROWS", 6000)
    monkeypatch.setattr(long_table, "OVERLAP_ROWS", 2000)
    monkeypatch.setattr(table, "CHUNK_ROWS", 7000)


@pytest.mark.parametrize(("kind", "order"), [*((kind, 1) for kind in TIMES), ("seconds", -1)])
def test_samples_gaps_and_notes_keep_their_places(tmp_path, kind, order):
    rows = [f"{at},{n},{'shock' if n == 25_000 else ''}" for at, n in zip(TIMES[kind], NUMBERS, strict=True)]
    recording = open_csv(tmp_path, "\n".join(["time,ecg_mv,event", *rows[::order]]))
    numbers = recording.read(0, recording.duration_s)[Channel.ECG]
    assert recording.rates_hz[Channel.ECG] == pytest.approx(250, rel=2e-4)
    np.testing.assert_array_equal(numbers[np.isfinite(numbers)], NUMBERS)
    assert np.nanmax(np.abs(numbers - np.arange(len(numbers)))) <= 2 * (kind == "arrivals")
    assert [event.time_s for event in recording.events] == pytest.approx([100], abs=0.02)
