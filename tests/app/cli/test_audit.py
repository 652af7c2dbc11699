import csv
import json
import shutil
from datetime import datetime

import pytest

from app.cli import main
from app.review.case import Case
from app.review.identity import CaseOutcome, Identity
from tests.app.made import NAME, analyze, text_of
from tests.app.review.cases import case_file


def audit(tmp_path, *arguments):
    return main(["audit", *map(str, arguments), "--out", str(tmp_path / "cases" / "results")])


def rows_of(tmp_path, name):
    with (tmp_path / "cases" / "results" / name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_folder_is_summed_up_from_the_summaries_own_figures(qapp, tmp_path, late_case_file, capsys):
    (cases := tmp_path / "cases").mkdir()
    late = Case(shutil.copy(late_case_file, cases / "late.edf"))
    late.set_identity(Identity("17", datetime(2026, 1, 5), NAME, "Blue", 60, True, CaseOutcome.SURVIVED))
    late.review.reviewer = "Dr Ek"
    late.review.sign()
    Case(case_file(cases)).set_identity(Identity(started=datetime(2026, 3, 5), place="ICU"))
    shutil.copy(late_case_file, cases / "same.edf")
    (cases / "spoiled.edf").write_bytes(b"")
    assert audit(tmp_path, cases, "--jobs", 2) == 2
    said = capsys.readouterr()
    assert said.out.startswith("Cases counted: 2 (1 signed, 1 corrected, 0 untouched).")
    assert ["copy of" in line for line in said.err.splitlines()] == [True, False]
    signed, copy, doubtful, spoiled = rows_of(tmp_path, "audit.csv")
    assert [row["counted"] for row in (signed, copy, doubtful, spoiled)] == ["yes", "no", "yes", "no"]
    assert (signed["place"], signed["review"], signed["first_rhythm"]) == (f"'{NAME}", "signed", "vf")
    assert (doubtful["open_questions"], doubtful["survived"], copy["compressions"]) == ("1", "", "")
    assert spoiled["problem"]
    analyze(tmp_path, late.path)
    summary = json.loads((tmp_path / "out" / "late" / "summary.json").read_bytes())
    totals = {(row["group"], row["measure"]): row for row in rows_of(tmp_path, "audit-totals.csv")}
    for key in ("compression_fraction", "vf_to_shock_s", "longest_pause_before_shock_s"):
        assert float(signed[key]) == float(totals["all", key]["median"]) == summary[key]
    assert [totals["all", "survived"][key] for key in ("cases", "known", "not_known", "met")] == ["2", "1", "1", "1"]
    assert [totals["2026-02", "survived"][key] for key in ("known", "met", "share")] == ["0", "", ""]
    text = text_of(cases / "results" / "audit.pdf")
    for words in (
        "100% (1 of 1)",
        f"{summary['compression_fraction']:.0%}, n = 1",
        "Open question at",
        "2026-02",
        "<b>",
    ):
        assert words in text

    (cases / "spoiled.edf").unlink()
    assert audit(tmp_path, cases, "--since", "2026-02-01", "--place", "icu") == 0
    assert [row["place"] for row in rows_of(tmp_path, "audit.csv")] == ["ICU"]


@pytest.mark.parametrize(
    ("options", "words"),
    [((), "holds no recording"), (("--since", "2026-02-01", "--until", "2026-01-01"), "is before")],
)
def test_what_can_give_no_audit_is_refused(tmp_path, capsys, options, words):
    assert audit(tmp_path, tmp_path, *options) == 2
    assert words in capsys.readouterr().err


def test_without_a_sensor_the_compressions_are_not_counted(qapp, tmp_path):
    assert audit(tmp_path, case_file(tmp_path, has_sensor=False)) == 0
    (row,) = rows_of(tmp_path, "audit.csv")
    assert (row["counted"], row["compressions"], row["machine_compressions"]) == ("yes", "", "")
