import bz2
import json
from datetime import datetime

import numpy as np
import pytest

from app.cli import main
from devices.errors import InputError
from devices.events import Event, EventKind
from devices.files import open_recording
from devices.files.writers import WRITERS, Export, ExportedSignal
from devices.recording import Beside, Mount, Request
from dsp.signals import Channel
from tests.made import GOOD, acceleration, capnogram, chest, heart

EPOCH_S = 1_700_000_000
DEPTH_MM = chest((2, None), (18, GOOD))


def write_channel(path, heading, samples, begins_s=None, rate_hz=250):
    """With `begins_s`, its times are Unix milliseconds."""
    times_s = np.arange(len(samples)) / rate_hz
    stamps = times_s if begins_s is None else np.round(1000 * (EPOCH_S + begins_s + times_s))
    rows = "".join(f"{stamp:.3f},{value:.4f}\n" for stamp, value in zip(stamps, samples, strict=True))
    text = f"{'time_s' if begins_s is None else 'Timestamp'},{heading}\n{rows}".encode()
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(bz2.compress(text) if path.suffix == ".bz2" else text)
    return path


def write_phone(path, begins_s):
    up = 9.80665 * acceleration(DEPTH_MM)[::2]
    rows = [f"{int(1e9 * (EPOCH_S + begins_s + n / 125))},{n / 125},{z:.4f},0,0" for n, z in enumerate(up)]
    path.write_text("\n".join(["time,seconds_elapsed,z,y,x", *rows]))
    return path


def test_a_folder_of_channels_is_joined_by_their_clocks(tmp_path):
    write_channel(tmp_path / "case/ecg.csv.bz2", "ECG (mV)", heart(20), 3)
    write_channel(tmp_path / "case/depth.csv", "Depth (mm)", DEPTH_MM, 1)
    write_channel(tmp_path / "case/capno.csv.bz2", "CO2 Concentration", capnogram(20, rate_hz=25), 5, 25)
    joined = open_recording(tmp_path / "case")
    block = joined.read(0, joined.duration_s)
    assert (joined.duration_s, joined.started.timestamp()) == (24, EPOCH_S + 1)
    np.testing.assert_allclose(block[Channel.ECG], np.pad(heart(20), 500, constant_values=np.nan), atol=1e-3)
    np.testing.assert_allclose(block[Channel.CO2][100:], capnogram(20, rate_hz=25), atol=1e-3)
    np.testing.assert_array_equal(joined.read(1.5, 3)[Channel.ECG], block[Channel.ECG][375:750])
    assert "by their clocks: ecg.csv.bz2 begins 2 s after depth.csv, and capno.csv.bz2 begins 4 s" in joined.remarks[0]


def test_co2_that_may_be_in_kilopascals_is_not_guessed(tmp_path):
    write_channel(tmp_path / "case/ecg.csv", "ECG (mV)", heart(20), 0)
    write_channel(tmp_path / "case/capno.csv", "CO2", capnogram(20, 5), 0)
    with pytest.raises(InputError, match=r"capno\.csv cannot be read"):
        open_recording(tmp_path / "case")


def test_equally_long_files_without_clocks_begin_together(tmp_path):
    write_channel(tmp_path / "case/ecg.csv", "ECG (mV)", heart(20))
    write_channel(tmp_path / "case/depth.csv", "Depth (mm)", DEPTH_MM)
    assert "as if they began together" in open_recording(tmp_path / "case").remarks[0]


@pytest.mark.parametrize(
    ("heading", "begins_s", "length", "why"),
    [
        ("ECG (mV)", 0, 5000, "both have the channel ECG"),
        ("Depth (mm)", 3600, 5000, "b.csv begins after a.csv has ended"),
        ("Depth (mm)", None, 3000, "they differ in length"),
    ],
)
def test_unrelated_recordings_are_not_joined(tmp_path, heading, begins_s, length, why):
    write_channel(tmp_path / "cases/a.csv", "ECG (mV)", heart(20), 0)
    write_channel(tmp_path / "cases/b.csv", heading, DEPTH_MM[:length], begins_s)
    with pytest.raises(InputError, match=f"several recordings; open one of a.csv, b.csv.*{why}"):
        open_recording(tmp_path / "cases")


def test_an_ecg_and_a_phones_log_in_one_folder(tmp_path):
    write_channel(tmp_path / "case/ecg.csv", "ECG (mV)", heart(25), 0)
    write_phone(tmp_path / "case/TotalAcceleration.csv", 4)
    joined = open_recording(tmp_path / "case")
    assert (joined.mount, {Channel.ECG, Channel.ACC_Z} <= set(joined.rates_hz)) == (Mount.PHONE, True)
    assert "TotalAcceleration.csv begins 4 s after ecg.csv" in joined.remarks[0]


def test_a_file_that_began_earlier_loses_its_start_and_moves_its_events(tmp_path):
    ecg = write_channel(tmp_path / "ecg.csv", "ECG (mV)", heart(20), 0)
    events = [Event(1.0, EventKind.MARKER, "lost"), Event(9.0, EventKind.SHOCK, "200 J")]
    began = datetime.fromtimestamp(EPOCH_S - 4)
    WRITERS["edf"](tmp_path / "pad.edf", Export(250, [ExportedSignal("DEPTH", "mm", DEPTH_MM)], events, began))
    joined = open_recording(ecg, Request(beside=(Beside(tmp_path / "pad.edf"),)))
    assert (joined.duration_s, joined.events) == (20, [Event(5.0, EventKind.SHOCK, "200 J")])
    np.testing.assert_allclose(joined.read(0, 16)[Channel.DEPTH], DEPTH_MM[1000:], atol=0.05)
    assert "4 s before ecg.csv, and what it holds from before then is left out" in joined.remarks[0]


def test_the_command_joins_by_the_clocks_or_by_an_offset(tmp_path):
    ecg = write_channel(tmp_path / "ecg.csv", "ECG (mV)", heart(30), 0)
    phone = write_phone(tmp_path / "TotalAcceleration.csv", 4)
    firsts_s = []
    for offset in ([], ["--offset", "6.5"]):
        assert main(["analyze", str(ecg), "--join", str(phone), *offset, "--out", str(tmp_path / "out")]) == 0
        firsts_s.append(json.loads((tmp_path / "out/ecg/summary.json").read_text())["first_compression_s"])
    assert firsts_s == [pytest.approx(6.5, abs=0.7), pytest.approx(firsts_s[0] + 2.5, abs=0.05)]


@pytest.mark.parametrize(
    ("heading", "offset", "cause"),
    [
        ("Depth (mm)", [], "since b.csv has none; give --offset"),
        ("Depth (mm)", ["--offset", "-90"], "share no moment"),
        ("ECG (mV)", ["--offset", "0"], "b.csv would add nothing"),
        ("Depth", ["--offset", "0"], "b.csv: channel Depth has no unit"),
    ],
)
def test_a_join_that_cannot_be_made_says_why(tmp_path, capsys, heading, offset, cause):
    first = write_channel(tmp_path / "a.csv", "ECG (mV)", heart(20), 0)
    other = write_channel(tmp_path / "b.csv", heading, DEPTH_MM)
    assert main(["export", str(first), "--join", str(other), *offset, "--out", str(tmp_path / "out.edf")]) == 2
    assert cause in capsys.readouterr().err
