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
