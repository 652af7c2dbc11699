"""Lost samples keep their places, and are told of, whether the rows have numbers or times."""

import numpy as np
import pytest

from devices.files import long_table
from dsp.signals import Channel
from tests.devices.files.made import open_csv, table_of

ALL = np.arange(7500)
RATE = "Sample rate: 250 Hz\n"


def in_packets(smallest, largest, lost_share):
    """The samples that arrive, and for each its packet's number and first sample."""
    rng = np.random.default_rng(1)
    firsts = np.append(0, np.cumsum(rng.integers(smallest, largest + 1, len(ALL))))
    packets = np.searchsorted(firsts, ALL, "right") - 1
    arrives = (rng.random(len(ALL)) > lost_share)[packets] | (packets < 2) | (packets > packets[-1] - 2)
    return ALL[arrives], packets[arrives], firsts[packets][arrives]


def assert_in_place(recording, kept, within=0):
    numbers = recording.read(0, recording.duration_s)[Channel.ECG]
    assert recording.rates_hz == {Channel.ECG: 250}
    assert np.nanmax(np.abs(numbers - np.arange(len(numbers)))) <= within
    assert len(recording.remarks) == 1
    assert int(recording.remarks[0].split()[0]) == pytest.approx(len(ALL) - len(kept), abs=within)


@pytest.mark.parametrize(("name", "period"), [("Sample Index", 10**6), ("n", 256), ("", 1000)])
@pytest.mark.parametrize(("above", "asked"), [(RATE, {}), ("", {"rate_hz": 250})])
def test_a_count_that_skips_is_a_gap(tmp_path, name, period, above, asked):
    kept, _, _ = in_packets(5, 40, 0.1)
    assert_in_place(open_csv(tmp_path, above + table_of({name: kept % period, "ecg_mv": kept}), **asked), kept)


def test_a_count_of_packets_that_skips_is_a_gap(tmp_path):
    kept, packets, _ = in_packets(20, 20, 0.1)
    assert_in_place(open_csv(tmp_path, RATE + table_of({"packet": packets % 256, "ecg_mv": kept})), kept)


@pytest.mark.parametrize(("column", "per_sample"), [("n", 1), ("time_s", 0.004)])
def test_a_long_tables_loss_is_told_once(tmp_path, monkeypatch, column, per_sample):
    monkeypatch.setattr(long_table, "STRETCH_ROWS", 2000)
    monkeypatch.setattr(long_table, "OVERLAP_ROWS", 500)
    kept, _, _ = in_packets(5, 40, 0.1)
    assert_in_place(open_csv(tmp_path, RATE + table_of({column: kept * per_sample, "ecg_mv": kept})), kept)


@pytest.mark.parametrize("counts", [np.r_[0:3000, 0:4500], np.r_[0:3000, 10**9 : 10**9 + 4500]])
def test_a_count_that_is_set_anew_makes_no_gap_but_a_remark(tmp_path, counts):
    recording = open_csv(tmp_path, RATE + table_of({"n": counts, "ecg_mv": ALL}))
    assert recording.duration_s == 30
    assert "goes back or jumps" in recording.remarks[0]


def test_one_garbled_count_is_no_loss(tmp_path):
    recording = open_csv(tmp_path, RATE + table_of({"n": np.where(ALL == 900, 9000, ALL), "ecg_mv": ALL}))
    assert (recording.duration_s, recording.remarks) == (30, [])


def test_a_loss_that_coarse_times_hide_is_told_by_the_count(tmp_path):
    kept = ALL[ALL % 25 != 7]
    text = table_of({"n": kept, "time_s": kept // 250, "ecg_mv": kept})
    assert "300 samples are lost where its times show no gap; give --rate" in open_csv(tmp_path, text).remarks[0]
    assert_in_place(open_csv(tmp_path, text, rate_hz=250), kept)


@pytest.mark.parametrize("packing", [(5, 40, 0.1), (5, 40, 0.3), (1, 5, 0.1)])
@pytest.mark.parametrize("stamped", ["each row", "the first row", "all rows alike"])
def test_lost_packets_are_told_however_they_are_stamped(tmp_path, packing, stamped):
    kept, _, firsts = in_packets(*packing)
    stamps = {"each row": kept, "the first row": np.where(kept == firsts, kept, np.nan), "all rows alike": firsts}
    recording = open_csv(tmp_path, table_of({"time_s": stamps[stamped] / 250, "ecg_mv": kept}))
    assert_in_place(recording, kept)


def test_packets_that_jitter_do_not_make_their_loss_a_slower_rate(tmp_path):
    kept, packets, _ = in_packets(10, 30, 0.1)
    late_s = np.random.default_rng(2).uniform(0, 0.004, len(ALL))[packets]
    assert_in_place(open_csv(tmp_path, table_of({"time_s": kept / 250 + late_s, "ecg_mv": kept})), kept, within=5)
