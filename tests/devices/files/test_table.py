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
    **{
        f"a first note of {count} lines": csv_text("time_s,ecg_mv,event", "{s:.3f},{mv},").replace(
            ",\n", ',"' + "\n".join(["filter: auto"] * count) + '"\n', 1
        )
        for count in (2, 8)
    },
    "more columns": csv_text("#,ecg_mv,note,time_s", "{n},{mv},ok,{s:.3f}"),
    "whole seconds": csv_text("Time,ECG (mV)", "{at:%H:%M:%S},{mv}"),
    "date beside time": csv_text("Date;Time;ECG (uV)", "{at:%d.%m.%Y};{at:%H:%M:%S,%f};{uv},0"),
    "thousands among whole numbers": csv_text("time_ms,ecg_uv", '"{ms:,}",{uv}'),
    "PhysioNet's": csv_text("'Elapsed time','MLII'\n'hh:mm:ss.mmm','mV'", "'0:{s:06.3f}',{mv}"),
    "a unit below only one heading": csv_text("time,ecg_mv\ns,-"),
    "a first row without a time": csv_text("time_s,ecg_mv\nNaN,0.0"),
    "a first row with an error": csv_text("time_s,ecg_mv\n#DIV/0!,0.0"),
    "R's": csv_text('"time_s" "ecg_mv"', '"{row}" {s:.3f} {mv}'),
    "row numbers from zero without a heading": csv_text("time_s,ecg_mv", "{n},{s:.3f},{mv}"),
    **{
        f"a last column of time in every {every} rows, after {apart!r}": f"ecg_mv{apart}time_s\n"
        + "".join(f"{mv}{apart}{n / 250 if n % every == first else ''}\n" for n, mv in enumerate(CSV_ECG_MV))
        for apart in ",\t;"
        for every, first in ((73, 20), (450, 0), (500, 450))
    },
    "Apple Watch": csv_text("Name,\nSample Rate,250 hertz\n\nLead,Lead I\nUnit,µV\n", "{uv},000"),
    "Apple Watch, with points": csv_text(
        'Name,A\nMessrate,"250,0 Hertz"\n\nAbleitung,Ableitung I\nEinheit,µV\n', "{uv}.0"
    ),
    "LabChart": csv_text("Interval=\t0.004 s\nChannelTitle=\tPulse\tECG\nRange=\t10.0 V\t2.000 mV", "{s:.3f}\t1\t{mv}"),
    "OpenBCI": csv_text("%Sample Rate = 250 Hz\nSample Index, ECG (uV)", "{n}, {uv}"),
    "a rate in a comment": csv_text("# sampling rate (Hz): 250\n# heart rate: 72\necg_mv", "{mv}"),
    "a first column that is plainly time": csv_text("x,ecg_mv"),
    "Time t": csv_text('"Time t (s)",ecg_mv'),
    "no leading zeros": csv_text("time,ecg_mv", "9:9:{s:.3f},{mv}"),
    "a clock that wraps": "time_us,ecg_mv\n"
    + "".join(f"{(2**32 - 10**6 + 4000 * n) % 2**32},{mv}\n" for n, mv in enumerate(CSV_ECG_MV)),
    "a last row cut short": csv_text() + "1",
    "a last time cut short": csv_text("ecg_mv,time_s", "{mv},1{s:.3f}") + "0.1,1",
    "notes first": csv_text("note,who,where,time_s,ecg_mv", "ok,Ada,ward,{s:.3f},{mv}").replace(
        "ok,Ada,ward,2.0", "#1,,,2.0"
    ),
    "all on one line": "time_s,"
    + ",".join(f"{n / 250}" for n in range(1000))
    + "\necg_mv,"
    + ",".join(map(str, CSV_ECG_MV)),
    "a stray stamp": csv_text().replace("\n2.000,", "\n255000,"),
    "a heading of 60 kB": csv_text("time_s,ecg_mv," + "a (" * 20_000, "{s:.3f},{mv},0"),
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
