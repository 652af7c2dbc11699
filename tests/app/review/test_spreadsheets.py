import csv

import pytest

from app.review.spreadsheets import write_spreadsheet


@pytest.mark.parametrize("delimiter", ",;")
@pytest.mark.parametrize("name", ["x;=1+1;y", 'x;"=1+1";y', "x; @y", "=1+1"])
def test_no_cell_is_a_formula_whichever_sign_parts_them(tmp_path, name, delimiter):
    write_spreadsheet(path := tmp_path / "class.csv", [["Bo", name, -5, None]])
    with path.open(encoding="utf-8-sig", newline="") as file:
        (row,) = csv.reader(file, delimiter=delimiter)
    assert not any(cell.strip().startswith(("=", "@")) for cell in row)


def test_other_text_and_numbers_are_written_as_they_are(tmp_path):
    write_spreadsheet(path := tmp_path / "class.csv", [["Bo; late", -5, None]])
    assert path.read_text("utf-8-sig") == "Bo; late,-5,\n"
