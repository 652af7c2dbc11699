"""One clip, as people save it."""

import numpy as np
import pytest

from dsp.signals import Channel
from tests.devices.files.made import CSV_ECG_MV, csv_text, open_csv

SPELLINGS = {
    "plain": csv_text(),
    "German": csv_text("Zeit [s];EKG [mV]", "{s:.3f};{mv:.3f}").replace(".", ","),
    "quoted decimal commas": csv_text('"Time (s)","ECG (mV)"', '"{s:.3f}","{mv:.3f}"').replace(".", ","),
    "tabs, capitals, Windows": csv_text("TIME/MS\tECG/MV\t", "{ms}\t{mv}\t").replace("\n", "\r\n"),
    "old Mac": csv_text().replace("\n", "\r"),
    "spaces": csv_text("t  ecg_mV", "  {s:.3f}   {mv:7.3f}"),
    "padded": csv_text(" time_s , ecg_mv ", " {s:.3f} , {mv:.3f} "),
    "a title": csv_text("Übung 3, Raum 12\nRate,250\n\nTime (s),Lead II (µV)", "{s:.3f},{uv}"),
    "Excel's hint": csv_text("sep=;\ntime_s;ecg_mv", "{s:.3f};{mv}"),
    "units below": csv_text("'Elapsed time','MLII'\n'seconds','mV'"),
    "empty rows": csv_text().replace("\n1.000,", "\n\n,\n1.000,") + "\n,\n\n",
    "no unit of time": csv_text("timestamp,ECG (mV)", "{ms},{mv}"),
    "grouped thousands": csv_text("time_ms;ecg_mv", "{ms:,};{mv}"),
    "Unix time": csv_text("epoch (ms),ecg (millivolts)", "1772409598{ms:04},{mv}"),
    "ISO dates": csv_text("when,ECG mV", "{at:%Y-%m-%dT%H:%M:%S.%f}+01:00,{mv}"),
    "day first": csv_text("Time;ECG in mV", "{at:%d.%m.%Y %H:%M:%S,%f};{mv}"),
    "month first": csv_text("Time,ECG (mV)", "{at:%m/%d/%Y %H:%M:%S.%f},{mv}"),
    "time of day": csv_text("Time,ECG (mV)", "{at:%H:%M:%S.%f},{mv}"),
    "coarse stamps": csv_text(row="{s:.2f},{mv}"),
    "more columns": csv_text("#,ecg_mv,note,time_s", "{n},{mv},ok,{s:.3f}"),
    "whole seconds": csv_text("Time,ECG (mV)", "{at:%H:%M:%S},{mv}"),
    "date beside time": csv_text("Date;Time;ECG (uV)", "{at:%d.%m.%Y};{at:%H:%M:%S,%f};{uv},0"),
    "thousands among whole numbers": csv_text("time_ms,ecg_uv", '"{ms:,}",{uv}'),
    "PhysioNet's": csv_text("'Elapsed time','MLII'\n'hh:mm:ss.mmm','mV'", "'0:{s:06.3f}',{mv}"),
    "a unit below only one heading": csv_text("time,ecg_mv\ns,-"),
    "a first row without a time": csv_text("time_s,ecg_mv\nNaN,0.0"),
    "R's": csv_text('"time_s" "ecg_mv"', '"{row}" {s:.3f} {mv}'),
    "true minus": csv_text().replace("-", "−"),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_samples(tmp_path, name):
    recording = open_csv(tmp_path, SPELLINGS[name])
    assert (recording.rates_hz, recording.duration_s) == ({Channel.ECG: 250}, 4)
    np.testing.assert_allclose(recording.read(0, 4)[Channel.ECG], CSV_ECG_MV, atol=1e-9)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_every_encoding_gives_the_same_samples(tmp_path, encoding):
    np.testing.assert_allclose(
        open_csv(tmp_path, SPELLINGS["a title"], encoding).read(0, 4)[Channel.ECG], CSV_ECG_MV, atol=1e-9
    )
