from datetime import datetime, timedelta

import numpy as np
import pytest

from dsp.signals import Channel
from tests.devices.files.made import csv_text, open_csv


@pytest.mark.parametrize("rate_hz", [128, 360, 1000])
def test_rounded_times_give_the_true_rate(tmp_path, rate_hz):
    assert open_csv(tmp_path, csv_text(rate_hz=rate_hz)).rates_hz == {Channel.ECG: rate_hz}


def test_missing_rows_and_cells_are_gaps_of_the_right_length(tmp_path):
    lines = csv_text().splitlines()
    lines[11] = "0.040,"
    ecg_mv = open_csv(tmp_path, "\n".join(lines[:101] + lines[201:])).read(0, 4)[Channel.ECG]
    assert np.flatnonzero(np.isnan(ecg_mv)).tolist() == [10, *range(100, 200)]


def test_stamps_in_whole_seconds_tell_256_hz_from_250(tmp_path):
    assert open_csv(tmp_path, csv_text("Time,ECG (mV)", "{at:%H:%M:%S},{mv}", 256)).rates_hz == {Channel.ECG: 256}


def arrivals_s(kind, time_s, rng):
    """When rows that were sampled at these times are stamped."""
    packet = int(rng.integers(4, 30))
    ends_s = time_s[np.minimum(np.arange(len(time_s)) // packet * packet + packet - 1, len(time_s) - 1)]
    jitter_s = rng.exponential(rng.uniform(0.001, 0.01), len(time_s))
    return {
        "exact": time_s,
        "jitter": np.maximum.accumulate(time_s + jitter_s),
        "steps back": time_s + jitter_s,
        "packets": ends_s + np.repeat(jitter_s[::packet], packet)[: len(time_s)],
        "bursts": ends_s + np.arange(len(time_s)) % packet * 2e-4,
        "a stall": np.where((time_s > 4) & (time_s < 6.5), 6.5, time_s),
        "a coarse clock": time_s // 0.0156 * 0.0156,
    }[kind]


@pytest.mark.parametrize("kind", ["exact", "jitter", "steps back", "packets", "bursts", "a stall", "a coarse clock"])
@pytest.mark.parametrize("seed", range(8))
def test_a_signal_saved_in_any_ordinary_way_comes_back(tmp_path, kind, seed):
    rng = np.random.default_rng(seed)
    rate_hz = rng.choice([125, 128, 200, 250, 360, 500, 1000])
    ecg_mv = rng.normal(size=20 * rate_hz).round(3)
    lost = slice(12 * rate_hz, round((12 + rng.uniform(0.3, 3) * (seed % 2)) * rate_hz))
    stamps_s = np.delete(arrivals_s(kind, np.arange(len(ecg_mv)) / rate_hz, rng) + rng.choice([0, 1.7e9]), lost)
    (time_unit, per_s), (unit, per_mv) = [("s", 1), ("ms", 1000)][seed // 4], [("mV", 1), ("µV", 1000)][rng.integers(2)]
    separator, point = [",.", ";,", "\t.", "\t,"][rng.integers(4)]
    rows = [
        (f"Time ({time_unit})", f"ECG [{unit}]"),
        *((f"{per_s * s:.4f}", f"{per_mv * mv:.3f}") for s, mv in zip(stamps_s, np.delete(ecg_mv, lost), strict=True)),
    ]
    order = rng.choice([1, -1])
    text = "".join(separator.join(row[::order]).replace(".", point) + "\r\n" for row in rows)
    recording = open_csv(tmp_path, text, rng.choice(["utf-8", "utf-16", "cp1252"]))
    read_mv = recording.read(0, recording.duration_s)[Channel.ECG]
    assert recording.rates_hz[Channel.ECG] == pytest.approx(rate_hz, rel=0.001)
    np.testing.assert_allclose(read_mv[np.isfinite(read_mv)], np.delete(ecg_mv, lost), atol=1e-9)
    gap = np.flatnonzero(np.isnan(read_mv))
    assert len(gap) == pytest.approx(lost.stop - lost.start, abs=0.1 * rate_hz * (seed % 2) * (kind != "exact"))
    assert gap.tolist() == list(range(lost.start, lost.start + len(gap)))


def test_a_rate_that_changes_is_followed(tmp_path):
    time_s = np.cumsum(np.repeat([0.004, 0.005], 5000))
    recording = open_csv(tmp_path, "time_s,ecg_mv\n" + "".join(f"{s:.3f},{np.sin(s):.4f}\n" for s in time_s))
    read_mv = recording.read(0, 44)[Channel.ECG]
    np.testing.assert_allclose(read_mv, np.sin(np.arange(len(read_mv)) / recording.rates_hz[Channel.ECG]), atol=0.02)


@pytest.mark.parametrize("every", [10, 25])
def test_packets_that_are_lost_regularly_are_gaps_and_no_slower_rate(tmp_path, every):
    late_s = np.random.default_rng(every).uniform(0, 0.008, 750)
    rows = [f"{n // 10 * 0.04 + late_s[n // 10]:.4f},{n}" for n in range(7500) if n // 10 % every != 5]
    recording = open_csv(tmp_path, "\n".join(["time_s,ecg_mv", *rows]))
    expected = [np.nan if n // 10 % every == 5 else n for n in range(7500)]
    np.testing.assert_array_equal(recording.read(0, 30)[Channel.ECG], expected)


def test_packets_that_wait_for_a_radios_timetable_are_not_lost(tmp_path):
    rows = [f"{np.ceil(n // 8 * 32 / 30) * 0.03:.3f},{n}" for n in range(7496)]
    recording = open_csv(tmp_path, "\n".join(["time_s,ecg_mv", *rows]))
    np.testing.assert_array_equal(recording.read(0, 29)[Channel.ECG], np.arange(7250))


def uneven_packets(seed, lost_share):
    """A table of row numbers in packets of 8 to 24, each stamped with its first or its last; and its truth."""
    rng = np.random.default_rng(seed)
    rate_hz = rng.choice([130, 208, 250, 500])
    sizes = rng.integers(8, 25, 600)
    is_lost = np.repeat(np.pad(rng.random(594) < lost_share, 3), sizes)
    own = np.cumsum(sizes) - (sizes if seed % 2 else 1)
    stamps_s = np.repeat((own + rng.uniform(0, seed % 3, 600)) / rate_hz, sizes)
    rows = [f"{time_s:.3f},{n}" for n, time_s in enumerate(stamps_s) if not is_lost[n]]
    return "\n".join(["time_s,ecg_mv", *rows]), rate_hz, is_lost


@pytest.mark.parametrize("lost_share", [0, 0.02, 0.1, 0.25])
@pytest.mark.parametrize("seed", range(6))
def test_lost_packets_of_uneven_size_are_gaps_and_no_slower_rate(tmp_path, seed, lost_share):
    text, rate_hz, is_lost = uneven_packets(seed, lost_share)
    recording = open_csv(tmp_path, text)
    numbers = recording.read(0, recording.duration_s)[Channel.ECG]
    assert recording.rates_hz[Channel.ECG] == pytest.approx(rate_hz, rel=0.005)
    assert np.isnan(numbers).sum() == pytest.approx(is_lost.sum(), rel=0.1)
    assert np.nanmax(np.abs(numbers - np.arange(len(numbers)))) / rate_hz < 0.25


@pytest.mark.parametrize("time_of", ["{ms}", "{at:%H:%M:%S.%f}"])
def test_a_time_in_every_so_many_rows_will_do_and_a_lost_packet_is_a_gap(tmp_path, time_of):
    def stamp(n):
        return time_of.format(ms=4 * n, at=datetime(2026, 1, 1) + timedelta(seconds=n / 250)) if n % 73 == 5 else ""

    rows = [f"{stamp(n)},{n}" for n in range(5000) if (n - 5) // 73 != 20]
    recording = open_csv(tmp_path, "\n".join(["time,ecg_mv", *rows]))
    expected = [np.nan if (n - 5) // 73 == 20 else n for n in range(5000)]
    np.testing.assert_array_equal(recording.read(0, 20)[Channel.ECG], expected)
