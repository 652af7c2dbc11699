"""One clip, as people save it."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from devices.errors import InputError
from devices.files import open_recording
from devices.progress import Cancelled
from devices.recording import Ambiguous, Request
from devices.simulator.heart import VF
from dsp.signals import Channel
from tests.made import heart

ECG_MV = heart(4, VF).round(3)
MIDNIGHT = datetime(2026, 3, 1, 23, 59, 58)


def text(header="time_s,ecg_mv", row="{s:.3f},{mv:.3f}", rate_hz=250):
    rows = (
        row.format(
            n=n,
            row=n + 1,
            s=n / rate_hz,
            ms=1000 * n // rate_hz,
            mv=mv,
            uv=round(1000 * mv),
            at=MIDNIGHT + timedelta(seconds=n / rate_hz),
        )
        for n, mv in enumerate(ECG_MV)
    )
    return "\n".join([header, *rows]).lstrip("\n") + "\n"


def opened(tmp_path, content, encoding="utf-8", **request):
    (tmp_path / "clip.csv").write_bytes(content.encode(encoding))
    return open_recording(tmp_path / "clip.csv", Request(**request))


SPELLINGS = {
    "plain": text(),
    "German": text("Zeit [s];EKG [mV]", "{s:.3f};{mv:.3f}").replace(".", ","),
    "quoted decimal commas": text('"Time (s)","ECG (mV)"', '"{s:.3f}","{mv:.3f}"').replace(".", ","),
    "tabs, capitals, Windows": text("TIME/MS\tECG/MV\t", "{ms}\t{mv}\t").replace("\n", "\r\n"),
    "old Mac": text().replace("\n", "\r"),
    "spaces": text("t  ecg_mV", "  {s:.3f}   {mv:7.3f}"),
    "padded": text(" time_s , ecg_mv ", " {s:.3f} , {mv:.3f} "),
    "a title": text("Übung 3, Raum 12\nRate,250\n\nTime (s),Lead II (µV)", "{s:.3f},{uv}"),
    "Excel's hint": text("sep=;\ntime_s;ecg_mv", "{s:.3f};{mv}"),
    "units below": text("'Elapsed time','MLII'\n'seconds','mV'"),
    "empty rows": text().replace("\n1.000,", "\n\n,\n1.000,") + "\n,\n\n",
    "no unit of time": text("timestamp,ECG (mV)", "{ms},{mv}"),
    "grouped thousands": text("time_ms;ecg_mv", "{ms:,};{mv}"),
    "Unix time": text("epoch (ms),ecg (millivolts)", "1772409598{ms:04},{mv}"),
    "ISO dates": text("when,ECG mV", "{at:%Y-%m-%dT%H:%M:%S.%f}+01:00,{mv}"),
    "day first": text("Time;ECG in mV", "{at:%d.%m.%Y %H:%M:%S,%f};{mv}"),
    "month first": text("Time,ECG (mV)", "{at:%m/%d/%Y %H:%M:%S.%f},{mv}"),
    "time of day": text("Time,ECG (mV)", "{at:%H:%M:%S.%f},{mv}"),
    "coarse stamps": text(row="{s:.2f},{mv}"),
    "more columns": text("#,ecg_mv,note,time_s", "{n},{mv},ok,{s:.3f}"),
    "whole seconds": text("Time,ECG (mV)", "{at:%H:%M:%S},{mv}"),
    "date beside time": text("Date;Time;ECG (uV)", "{at:%d.%m.%Y};{at:%H:%M:%S,%f};{uv},0"),
    "thousands among whole numbers": text("time_ms,ecg_uv", '"{ms:,}",{uv}'),
    "PhysioNet's": text("'Elapsed time','MLII'\n'hh:mm:ss.mmm','mV'", "'0:{s:06.3f}',{mv}"),
    "a unit below only one heading": text("time,ecg_mv\ns,-"),
    "a first row without a time": text("time_s,ecg_mv\nNaN,0.0"),
    "R's": text('"time_s" "ecg_mv"', '"{row}" {s:.3f} {mv}'),
    "true minus": text().replace("-", "−"),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_samples(tmp_path, name):
    recording = opened(tmp_path, SPELLINGS[name])
    assert (recording.rates_hz, recording.duration_s) == ({Channel.ECG: 250}, 4)
    np.testing.assert_allclose(recording.read(0, 4)[Channel.ECG], ECG_MV, atol=1e-9)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_every_encoding_gives_the_same_samples(tmp_path, encoding):
    np.testing.assert_allclose(
        opened(tmp_path, SPELLINGS["a title"], encoding).read(0, 4)[Channel.ECG], ECG_MV, atol=1e-9
    )


@pytest.mark.parametrize("rate_hz", [128, 360, 1000])
def test_rounded_times_give_the_true_rate(tmp_path, rate_hz):
    assert opened(tmp_path, text(rate_hz=rate_hz)).rates_hz == {Channel.ECG: rate_hz}


def test_missing_rows_and_cells_are_gaps_of_the_right_length(tmp_path):
    lines = text().splitlines()
    lines[11] = "0.040,"
    ecg_mv = opened(tmp_path, "\n".join(lines[:101] + lines[201:])).read(0, 4)[Channel.ECG]
    assert np.flatnonzero(np.isnan(ecg_mv)).tolist() == [10, *range(100, 200)]


@pytest.mark.parametrize(
    ("content", "question", "answer"),
    [
        (text("time_s,ecg"), "has no unit; give --ecg-unit", {"ecg_unit": "mV"}),
        (text("time_s,ECG V"), "has no unit; give --ecg-unit", {"ecg_unit": "mV"}),
        (text("ECG (mV)", "{mv}").replace(".", ","), "give --rate", {"rate_hz": 250}),
        (text("time,ecg_mv", "{n},{mv}"), "give --rate", {"rate_hz": 250}),
        (text("time_s,Kanal A"), "its channels are: time \\(s\\), Kanal A", {"ecg": "kanal a", "ecg_unit": "mV"}),
        (text("", "{n},{uv}"), "no ECG", {"ecg": "2", "ecg_unit": "µV", "rate_hz": 250}),
    ],
    ids=["unit", "a lead or volts", "rate", "a count", "name", "no header"],
)
def test_nothing_is_guessed_and_an_option_settles_it(tmp_path, content, question, answer):
    with pytest.raises(Ambiguous, match=question):
        opened(tmp_path, content)
    np.testing.assert_allclose(opened(tmp_path, content, **answer).read(0, 4)[Channel.ECG], ECG_MV, atol=1e-9)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "it is empty"),
        ("time_s,ecg_mv\n", "no rows of numbers"),
        (text().replace("\n2.000,", "\n2.000,oops"), "line 502 has 'oops"),
        (text().replace("\n2.000,", "\n1.000,"), "times go backward"),
        (text() + "999999,0\n", "278 hours, and the limit is 72"),
    ],
    ids=["empty", "header only", "a word", "backward", "too long"],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, content, words):
    with pytest.raises(InputError, match=rf"clip\.csv: .*{words}"):
        opened(tmp_path, content)


def test_stamps_in_whole_seconds_tell_256_hz_from_250(tmp_path):
    assert opened(tmp_path, text("Time,ECG (mV)", "{at:%H:%M:%S},{mv}", 256)).rates_hz == {Channel.ECG: 256}


@pytest.mark.parametrize("sign", [1, -1])
def test_depth_may_be_negative_and_acceleration_may_lack_gravity(tmp_path, sign):
    time_s = np.arange(2500) / 250
    depth_mm = 50 * np.sin(np.pi * 1.8 * time_s) ** 4
    up_g = -np.gradient(np.gradient(depth_mm, time_s), time_s) / 9806.65
    rows = (f"{s:.3f},{sign * mm},{sign * g}" for s, mm, g in zip(time_s, depth_mm, up_g, strict=True))
    block = opened(tmp_path, "\n".join(["time_s,depth_mm,acc_g", *rows])).read(0, 10)
    np.testing.assert_allclose(block[Channel.DEPTH], depth_mm, atol=1e-9)
    np.testing.assert_allclose(block[Channel.ACC], 1 + up_g, atol=1e-9)


def test_an_import_can_be_cancelled(tmp_path):
    def cancel(_share):
        raise Cancelled

    with pytest.raises(Cancelled):
        opened(tmp_path, text(), progress=cancel)
