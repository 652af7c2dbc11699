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
    ],
    ids=["empty", "header only", "a word", "backward", "too long"],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, content, words):
    with pytest.raises(InputError, match=rf"clip\.csv: .*{words}"):
        open_csv(tmp_path, content)


def test_an_import_can_be_cancelled(tmp_path):
    def cancel(_share):
        raise Cancelled

    with pytest.raises(Cancelled):
        open_csv(tmp_path, csv_text(), progress=cancel)
