import csv
from datetime import datetime, timedelta

import edfio
import numpy as np
import pytest
import wfdb

from app.cli import main
from app.review.case import Case
from devices.drafts import unfinished_folder
from devices.events import Event, EventKind
from devices.files.writers import WRITERS, Export, ExportedSignal
from devices.simulator.heart import ASYSTOLE
from dsp.signals import Channel, Trace
from tests.made import GOOD, acceleration, airflow, artifact, chest, heart, run, times, write_record

DEPTH_MM = chest((10.3, GOOD))


ECG_MV = np.where(np.arange(2575) // 100 == 12, np.nan, heart(10.3) + artifact(DEPTH_MM))


NOTES = ["at the start", '=HYPERLINK("x"), "quoted"', "李雷: 50% " + "长" * 80]


MARKERS = [Event(time_s, EventKind.MARKER, note) for time_s, note in zip((0, 2, 2.0), NOTES, strict=True)]


def exported(tmp_path, suffix):
    source = write_record(tmp_path / "case", ECG=(ECG_MV, "mV"), ACC=(acceleration(DEPTH_MM), "g"))
    Case(source).set_markers(MARKERS)
    assert main(["export", str(source), "--out", str(tmp_path / f"out{suffix}")]) == 0
    return tmp_path / f"out{suffix}"


def by_its_own_library(path):
    """The raw ECG, the cleaned one, and the events' texts."""
    if path.suffix == ".edf":
        edf = edfio.read_edf(path)
        return *(edf.get_signal(name).data[:2575] for name in ("ECG", "CLEAN")), [a.text for a in edf.annotations]
    if path.suffix == ".hea":
        name = str(path.with_suffix(""))
        return *wfdb.rdrecord(name, channel_names=["ECG", "CLEAN"]).p_signal.T, wfdb.rdann(name, "atr").aux_note
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    columns = (np.array([row[name] or "nan" for row in rows], float) for name in ("ecg_mv", "clean_mv"))
    return *columns, [row["event"] for row in rows if row["event"]]


@pytest.mark.parametrize("suffix", [".edf", ".hea", ".csv"])
def test_an_export_comes_back_whole_through_its_library_and_through_our_reader(tmp_path, suffix):
    path, known = exported(tmp_path, suffix), np.isfinite(ECG_MV)
    ecg_mv, clean_mv, texts = by_its_own_library(path)
    np.testing.assert_allclose(ecg_mv[known], ECG_MV[known], atol=2e-4)
    np.testing.assert_allclose(clean_mv[known], run(ecg=ECG_MV, acc=acceleration(DEPTH_MM)).clean[known], atol=0.01)
    assert "marker: at the start" in texts
    assert all(text[0] not in "=+-@" for text in texts)
    again = Case(path)
    assert (sorted(again.markers), set(again.recording.rates_hz)) == (sorted(MARKERS), {Channel.ECG, Channel.ACC})
    np.testing.assert_allclose(again.recording.read(0, again.duration_s)[Channel.ECG], ECG_MV, atol=2e-4)


@pytest.mark.parametrize("rate_hz", [250, 360])
def test_an_export_carries_the_doubt_beside_the_cleaned_trace(tmp_path, rate_hz):
    depth_mm = chest((4, None), (12, GOOD), (4, None))
    signals = {"ecg": heart(20, ASYSTOLE) + artifact(depth_mm), "acc": acceleration(depth_mm)}
    signals = {name: np.interp(times(20, rate_hz), times(20), samples) for name, samples in signals.items()}
    source = write_record(tmp_path / "case", rate_hz, ECG=(signals["ecg"], "mV"), ACC=(signals["acc"], "g"))
    assert main(["export", str(source), "--out", str(tmp_path / "out.hea"), "--filter", "none"]) == 0
    doubts = wfdb.rdrecord(str(tmp_path / "out"), channel_names=["CLEAN_DOUBT"]).p_signal[:, 0].round(3)
    shown = run("none", rate_hz=rate_hz, **signals).traces[Trace.DOUBT] > 0
    assert set(doubts) == {0, 1}
    assert np.mean(doubts != np.interp(times(20, rate_hz), times(20), shown).round()) < 0.01


@pytest.mark.parametrize(
    ("name", "words"), [("out.csv", "exists already"), ("out.xlsx", "must end in"), ("a b.hea", "only plain letters")]
)
def test_a_wrong_target_is_refused_and_nothing_is_lost(tmp_path, capsys, name, words):
    before = exported(tmp_path, ".csv").read_bytes()
    assert main(["export", str(tmp_path / "case.hea"), "--out", str(tmp_path / name), "--filter", "none"]) == 2
    assert words in capsys.readouterr().err
    assert (tmp_path / "out.csv").read_bytes() == before


def test_unfinished_files_lie_in_a_folder_with_ordinary_rights_that_leaves_no_trace(tmp_path):
    (tmp_path / "ordinary").mkdir()
    with unfinished_folder(tmp_path) as folder:
        assert folder.stat().st_mode == (tmp_path / "ordinary").stat().st_mode
        (folder / "half.csv").touch()
    assert not folder.exists()


@pytest.mark.parametrize("suffix", [".edf", ".hea", ".csv"])
def test_an_export_keeps_the_start_time_unless_asked_to_leave_it_out(tmp_path, suffix):
    started = datetime(2026, 3, 4, 5, 6, 7)
    rows = (f"{started + timedelta(seconds=n / 250):%Y-%m-%d %H:%M:%S.%f},{mv:.3f}" for n, mv in enumerate(heart(3)))
    (source := tmp_path / "case.txt").write_text("\n".join(["time,ecg_mv", *rows]))
    for name, flags, expected in (("dated", [], started), ("undated", ["--no-start-time"], None)):
        out = tmp_path / f"{name}{suffix}"
        assert main(["export", str(source), "--out", str(out), *flags]) == 0
        again = Case(out).recording
        assert (again.started, again.duration_s, again.remarks) == (expected, 3, [])
    assert b"2026" not in out.read_bytes()[:150]


@pytest.mark.parametrize("suffix", ["edf", "hea", "csv"])
def test_a_long_export_is_whole_across_its_pieces(tmp_path, suffix):
    ecg_mv = np.sin(np.arange(210_100) / 7.0)
    ecg_mv[99_900:200_050] = np.nan
    WRITERS[suffix](path := tmp_path / f"out.{suffix}", Export(250, [ExportedSignal("ECG", "mV", ecg_mv)], MARKERS))
    again = Case(path)
    np.testing.assert_allclose(again.recording.read(0, again.duration_s)[Channel.ECG], ecg_mv, atol=1e-4)
    assert sorted(again.markers) == sorted(MARKERS)


def test_an_export_of_breaths_alone_has_no_empty_ecg_and_opens_again(tmp_path):
    source = write_record(tmp_path / "case", FLOW=(airflow(20, [2, 8, 14]), "L/min"))
    assert main(["export", str(source), "--out", str(tmp_path / "out.csv")]) == 0
    assert (tmp_path / "out.csv").read_text().partition("\n")[0] == "time_s,flow_l_min,event"
    assert set(Case(tmp_path / "out.csv").recording.rates_hz) == {Channel.FLOW}
