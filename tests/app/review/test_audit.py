import csv

from tests.app.made import analyze
from tests.made import heart, write_record


def test_a_batch_gets_a_row_for_each_case_even_one_that_fails(tmp_path, late_case_file, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert analyze(tmp_path, late_case_file, "=lost.hea", write_record(tmp_path / "well", ECG=(heart(9), "mV"))) == 2
    with (tmp_path / "out" / "audit.csv").open(encoding="utf-8-sig", newline="") as file:
        late, lost, well = csv.DictReader(file)
    assert (late["shocks"], late["rosc"], late["episodes"], late["finding_1"][:6]) == ("1", "yes", "proposed", "No CPR")
    assert (lost["file"], lost["problem"], lost["arrests"]) == ("'=lost.hea", "no such file", "")
    assert (well["arrests"], well["compression_fraction"], well["finding_1"]) == ("0", "", "")
    assert (well["shocks"], well["rosc"]) == ("", "")
