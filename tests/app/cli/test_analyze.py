import json
import os
import pty
import subprocess

import numpy as np
import pytest

from devices.simulator.heart import VF
from devices.simulator.rescuer import Technique
from tests.app.made import analyze, table
from tests.made import CPRSCOPE, GOOD, acceleration, artifact, chest, deepest_points, heart, write_record
from tests.shapes import Shape, steady

DEPTH_MM = chest((3, None), (10, GOOD), (4, None), (8, GOOD), (1, None))


def write_case(path):
    return write_record(path, ECG=(heart(26, VF) + artifact(DEPTH_MM), "mV"), ACC=(acceleration(DEPTH_MM), "g"))


def test_analyze_writes_the_documented_files(tmp_path):
    assert analyze(tmp_path, write_case(tmp_path / "case"), "--filter", "psaa") == 0
    folder = tmp_path / "out" / "case"
    signals, rhythm = table(folder, "signals"), table(folder, "rhythm")
    assert list(signals[0])[:5] == ["time_s", "ecg_mv", "clean_mv", "depth_mm", "atrial_mv"]
    assert (len(signals), signals[0]["time_s"], signals[-1]["time_s"]) == (6500, "0.000", "25.996")
    assert np.diff([0] + [float(row["time_s"]) for row in rhythm]).max() <= 1
    assert (rhythm[-1]["time_s"], rhythm[-1]["rhythm"], rhythm[-1]["advice"]) == ("26.000", "vf", "shock")
    places, _ = deepest_points(DEPTH_MM)
    assert [float(row["time_s"]) for row in table(folder, "compressions")] == pytest.approx(places / 250, abs=0.02)
    assert (folder / "beats.csv").read_text() == "time_s,kind\n"
    summary = json.loads((folder / "summary.json").read_text())
    assert (summary["filter"], summary["detector"], summary["duration_s"], summary["pauses"]) == ("psaa", "auto", 26, 1)
    assert summary["compression_fraction"] == pytest.approx(1 - np.diff(places).max() / np.ptp(places), abs=0.005)
    assert (summary["mean_depth_mm"], summary["mean_leaning_mm"]) == (pytest.approx(55, abs=1.5), None)


def test_an_organised_rhythm_gets_its_beats_atrial_signal_and_majority_beat(tmp_path):
    path = write_record(tmp_path / "case", 1000, ECG=(steady(Shape(pr_ms=250), 60, 30), "mV"))
    assert analyze(tmp_path, path, "--atrial", "esaf") == 0
    folder = tmp_path / "out" / "case"
    beats, last, majority = table(folder, "beats"), table(folder, "rhythm")[-1], table(folder, "majority")[-1]
    assert [(round(float(row["time_s"]), 1), row["kind"]) for row in beats[-2:]] == [(28.5, "normal"), (29.5, "normal")]
    assert (last["heart_rate_per_min"], last["atrial_rate_hz"], last["af_suspected"]) == ("60.0", "", "no")
    assert (float(majority["pr_ms"]), majority["minnesota"]) == (pytest.approx(250, abs=12), "MC6-3")
    p_and_r_mv = [float(table(folder, "signals")[round(250 * at_s)]["atrial_mv"]) for at_s in (28.3, 28.544)]
    assert p_and_r_mv[0] > 0.07 > abs(p_and_r_mv[1])
    summary = json.loads((folder / "summary.json").read_text())
    assert (summary["atrial"], summary["beats"], summary["ventricular_beats"]) == ("esaf", len(beats), 0)
    assert summary["majority_beat"]["minnesota"][0]["number"] == "6-3"


def test_a_folder_named_by_dots_gets_its_own_name(tmp_path, monkeypatch):
    (tmp_path / "case" / "inner").mkdir(parents=True)
    write_record(tmp_path / "case" / "ecg", ECG=(heart(2), "mV"))
    monkeypatch.chdir(tmp_path / "case" / "inner")
    assert analyze(tmp_path, "..") == 0
    assert (tmp_path / "out" / "case" / "summary.json").exists()


def test_a_bad_input_gets_one_line_and_the_others_are_analysed(tmp_path, capsys):
    assert analyze(tmp_path, tmp_path / "lost.hea", write_case(tmp_path / "case")) == 2
    assert capsys.readouterr().err == f"cprscope: {tmp_path / 'lost.hea'}: no such file\n"
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["audit.csv", "case"]


def test_inputs_of_one_name_do_not_overwrite_each_other(tmp_path, capsys):
    (tmp_path / "other").mkdir()
    other = write_record(tmp_path / "other" / "case", ECG=(heart(1), "mV"))
    assert analyze(tmp_path, write_case(tmp_path / "case"), other) == 2
    assert "would overwrite" in capsys.readouterr().err
    assert len(table(tmp_path / "out" / "case", "signals")) == 6500


def test_an_output_folder_that_cannot_be_made_is_named(tmp_path, capsys):
    (tmp_path / "out").touch()
    assert analyze(tmp_path, write_case(tmp_path / "case")) == 2
    assert "cannot be written" in capsys.readouterr().err


@pytest.mark.parametrize("arguments", [["--jobs", "0"], ["--filter", "magic"], ["--jobs", "two"]])
def test_a_bad_option_gets_one_line(tmp_path, capsys, arguments):
    with pytest.raises(SystemExit, match="2"):
        analyze(tmp_path, "case.hea", *arguments)
    (line,) = capsys.readouterr().err.splitlines()
    assert arguments[1] in line


def test_two_jobs_write_what_one_does_and_a_terminal_shows_progress(tmp_path):
    inputs = [write_case(tmp_path / name) for name in ("a", "b")]
    analyze(tmp_path, *inputs)
    terminal, screen = pty.openpty()
    subprocess.run(
        [CPRSCOPE, "analyze", *inputs, "--out", tmp_path / "two", "--jobs", "2"],
        stderr=screen,
        check=True,
        env=os.environ | {"TQDM_NCOLS": "80", "TQDM_NROWS": "24"},
    )
    assert b"100%" in os.read(terminal, 65536)
    os.close(terminal), os.close(screen)
    files = list((tmp_path / "out").glob("*/*"))
    assert len(files) >= 10
    assert all(file.read_bytes() == (tmp_path / "two" / file.parent.name / file.name).read_bytes() for file in files)


def test_signals_csv_has_a_column_of_noughts_and_ones(tmp_path, beats_that_vanish):
    assert analyze(tmp_path, beats_that_vanish) == 0
    doubts = [row["doubt"] for row in table(tmp_path / "out" / "case", "signals")]
    assert (set(doubts[: 8 * 250]), set(doubts[14 * 250 :])) == ({"0"}, {"1"})


def test_from_to_and_guideline_set_what_is_judged(tmp_path):
    path = write_record(tmp_path / "case", DEPTH=(chest((30, GOOD), (60, Technique(depth_mm=45)), (9, None)), "mm"))
    assert analyze(tmp_path, path, "--from", "0:35", "--to", "85", "--guideline", "Infant") == 0
    summary = json.loads((tmp_path / "out" / "case" / "summary.json").read_text())
    assert (summary["guideline"], summary["arrest_s"], summary["depth_in_target"]) == ("infant", 50, 1)
    assert summary["compressions"] == pytest.approx(50 * 110 / 60, abs=2)


@pytest.mark.parametrize(
    ("arguments", "words"), [(["--from", "99"], "it lasts 00:26"), (["--from", "9", "--to", "8"], "must come after")]
)
def test_times_that_do_not_fit_the_case_get_one_line(tmp_path, capsys, arguments, words):
    assert analyze(tmp_path, write_case(tmp_path / "case"), *arguments) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line


@pytest.mark.parametrize(("size", "words"), [(1000, "larger than any heart's"), (0.001, "smaller than any")])
def test_an_ecg_in_the_wrong_unit_gets_a_remark_and_no_advice(tmp_path, capsys, size, words):
    write_record(tmp_path / "wrong", ECG=(size * heart(15, VF), "mV"))
    assert analyze(tmp_path, tmp_path / "wr*.hea") == 0  # as Windows' shells leave a pattern
    assert {row["advice"] for row in table(tmp_path / "out" / "wrong", "rhythm")} == {"undecided"}
    (line,) = capsys.readouterr().err.splitlines()
    assert ("wrong.hea" in line, words in line) == (True, True)
