"""CSV files that are ambiguous or bad."""

import numpy as np
import pytest

from devices.errors import InputError
from devices.progress import Cancelled
from devices.recording import Ambiguous
from dsp.signals import Channel
from tests.devices.files.made import CSV_ECG_MV, csv_text, open_csv


@pytest.mark.parametrize(
    ("content", "question", "answer"),
    [
        (csv_text("time_s,ecg"), "has no unit; give --ecg-unit", {"ecg_unit": "mV"}),
        (csv_text("time_s,ECG V"), "has no unit; give --ecg-unit", {"ecg_unit": "mV"}),
        (csv_text("ECG (mV)", "{mv}").replace(".", ","), "give --rate", {"rate_hz": 250}),
        (csv_text("time,ecg_mv", "{n},{mv}"), "give --rate", {"rate_hz": 250}),
        (csv_text("time_s,Kanal A"), "its channels are: time \\(s\\), Kanal A", {"ecg": "kanal a", "ecg_unit": "mV"}),
        (csv_text("", "{n},{uv}"), "no ECG", {"ecg": "2", "ecg_unit": "µV", "rate_hz": 250}),
    ],
    ids=["unit", "a lead or volts", "rate", "a count", "name", "no header"],
)
def test_nothing_is_guessed_and_an_option_settles_it(tmp_path, content, question, answer):
    with pytest.raises(Ambiguous, match=question):
        open_csv(tmp_path, content)
    np.testing.assert_allclose(open_csv(tmp_path, content, **answer).read(0, 4)[Channel.ECG], CSV_ECG_MV, atol=1e-9)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "it is empty"),
        ("time_s,ecg_mv\n", "no rows of numbers"),
        (csv_text().replace("\n2.000,", "\n2.000,oops"), "line 502 has 'oops"),
        (csv_text().replace("\n2.000,", "\n1.000,"), "times go backward"),
        (csv_text() + "999999,0\n", "278 hours, and the limit is 72"),
        (csv_text() + "1e300,0\n", "over a million hours"),
    ],
    ids=["empty", "header only", "a word", "backward", "too long", "endless"],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, content, words):
    with pytest.raises(InputError, match=rf"clip\.csv: .*{words}"):
        open_csv(tmp_path, content)


def test_an_import_can_be_cancelled(tmp_path):
    def cancel(_share):
        raise Cancelled

    with pytest.raises(Cancelled):
        open_csv(tmp_path, csv_text(), progress=cancel)


def ecg_of(recording):
    return recording.read(0, recording.duration_s)[Channel.ECG]


RATE = "Sample rate: 250 Hz\n"
LABCHART = "Interval=\t0.004 s\nChannelTitle=\tECG\nRange=\t2.000 {}"
AS_SAVED = {
    "a unit's multiple": (csv_text(RATE + "Unit: 0.001 mV\nECG", "{uv}"), {}),
    "in a heading": (csv_text("time_s,ECG (0.001 mV/LSB)", "{s:.3f},{uv}"), {}),
    "a true minus": (csv_text(RATE + "Lead,Lead I\nUnit,mV", "{mv}").replace(".", ",").replace("-", "−"), {}),
    "only commas": (csv_text("", "{mv:.3f}").replace(".", ","), {"rate_hz": 250, "ecg_unit": "mV"}),
    "two rates": (csv_text("ACC sample rate: 100 Hz\nECG sample rate: 250 Hz\nECG (mV)", "{mv}"), {}),
    "an earlier rate": (csv_text("Original sample rate: 500 Hz\n" + RATE + "ECG (mV)", "{mv}"), {}),
    "a header again": (csv_text().replace("\n2.000,", "\ntime_s,ecg_mv\n2.000,"), {}),
    "a footer": (csv_text() + "\nMean,0.06\nCount,1000\n", {}),
    "a cut first row": (csv_text("time_ms,ecg_mv\n2,511", "9{ms:04},{mv}"), {}),
    "a broken heading": (csv_text('"Time\n(s)","ECG\n(mV)"'), {}),
    "pandas": (csv_text("time,ecg_mv", "0 days 00:00:{s:09.6f},{mv}"), {}),
    "a battery": (csv_text("time_s,Vbat (V),Signal (mV)", "{s:.3f},3.7,{mv}"), {}),
    "labels": (csv_text("", "ecg: {mv:.3f},hr:70"), {"rate_hz": 250, "ecg_unit": "mV"}),
    "a serial monitor": (csv_text("", "{at:%H:%M:%S.%f} -> {uv}"), {"scale": 0.001}),
    "BIOPAC": (csv_text("a.acq\n2 channels\nRSP\nVolts\nECG100C\nmV\nsec\tCH1\tCH2", "{s:.3f}\t0.5\t{mv}"), {}),
    "OpenBCI": (csv_text("%OpenBCI Raw\n%Sample Rate = 250 Hz\nIndex, EXG Channel 0", "{n}, {uv}"), {"ecg": "2"}),
}


@pytest.mark.parametrize(("content", "asked"), AS_SAVED.values(), ids=AS_SAVED)
def test_a_file_as_it_was_saved_gives_the_clean_ones_ecg(tmp_path, content, asked):
    recording = open_csv(tmp_path, content, **asked)
    assert recording.rates_hz == {Channel.ECG: 250}
    np.testing.assert_allclose(ecg_of(recording), CSV_ECG_MV, atol=1e-9)


def test_a_range_above_whole_numbers_is_not_their_unit(tmp_path):
    with pytest.raises(Ambiguous, match="ECG has no unit"):
        open_csv(tmp_path, csv_text(RATE + "Range: 5 mV\nECG", "{uv}"))


def test_labcharts_blocks_keep_their_own_units_with_a_gap_between(tmp_path):
    blocks = csv_text(LABCHART.format("mV"), "{s:.3f}\t{mv}") + csv_text(LABCHART.format("µV"), "{s:.3f}\t{uv}.0")
    recording = open_csv(tmp_path, blocks)
    np.testing.assert_allclose(ecg_of(recording), [*CSV_ECG_MV, *[np.nan] * 500, *CSV_ECG_MV], atol=1e-9)
    assert "one after another" in recording.remarks[0]


def test_sensors_side_by_side_keep_their_own_times(tmp_path):
    rows = [
        f"{n / 250},{mv}," + (f"{1 + n / 100},{1 + n / 1000}" if n < 300 else ",") for n, mv in enumerate(CSV_ECG_MV)
    ]
    recording = open_csv(tmp_path, "\n".join(["ECG time (s),ECG (mV),ACC time (s),ACC (g)", *rows]))
    assert recording.rates_hz == {Channel.ECG: 250, Channel.ACC: 100}
    np.testing.assert_allclose(recording.read(0, 4)[Channel.ACC][[50, 100, 399]], [np.nan, 1, 1.299])


@pytest.mark.parametrize("between", [",,", "0,0,0"])
def test_the_rows_between_a_slower_sensors_readings_are_no_gaps(tmp_path, between):
    rows = [f"{n / 250},{mv}," + (between if n % 5 else f"0,0,{1 + n / 1e4}") for n, mv in enumerate(CSV_ECG_MV)]
    recording = open_csv(tmp_path, "\n".join(["time_s,ecg_mv,ax_g,ay_g,az_g", *rows]))
    np.testing.assert_allclose(recording.read(0, 3)[Channel.ACC_Z], 1 + np.arange(750) / 1e4)


def test_channels_that_take_turns_in_one_column_are_not_taken_for_one(tmp_path):
    with pytest.raises(InputError, match="take turns"):
        open_csv(tmp_path, csv_text("time_s,channel,value (mV)", "{s:.3f},I,{mv}\n{s:.3f},II,0"))


@pytest.mark.parametrize("word", ["ERR", "Error 4", "timeout", "#VALUE!"])
def test_a_word_for_an_error_is_a_gap_with_a_remark(tmp_path, word):
    rows = (f"{n / 250},{mv},{1 if n % 7 else word}" for n, mv in enumerate(CSV_ECG_MV))
    recording = open_csv(tmp_path, "\n".join(["time_s,ecg_mv,depth_mm", *rows]))
    assert np.flatnonzero(np.isnan(recording.read(0, 4)[Channel.DEPTH])).tolist() == list(range(0, 1000, 7))
    assert "depth_mm has words for an error" in recording.remarks[0]
