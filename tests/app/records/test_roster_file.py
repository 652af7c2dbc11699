import openpyxl
import pytest

from app.records.roster_file import read_roster
from devices.errors import InputError

PEOPLE = [("Zoë Berg", "007"), ("Bo Ek", "12")]


@pytest.mark.parametrize(
    "raw",
    [
        "Name,ID\nZoë Berg,007\nBo Ek,12\n".encode(),
        "Ward 7, May\r\n\r\nStaff no.;First name;Surname;Note\r\n007;Zoë;Berg;a,b\r\n;;;\r\n12; Bo ;Ek;".encode(
            "cp1252"
        ),
        "E-mail\tFull name\tEmployee ID\nz@x\tZoë Berg\t'007\nb@x\tBo Ek\t12\nz@x\tZOË BERG\t007".encode("utf-16"),
        'sep=;\nName;Vorname;Personalnummer\nBerg;Zoë;="007"\nEk;Bo;12'.encode("utf-8-sig"),
        "#,Name,First name,Employee #\n1,Zoë Berg,Zoë,007\n2,Bo Ek,Bo,12".encode(),
    ],
)
def test_a_roster_is_read_as_people_save_it(tmp_path, raw):
    (tmp_path / "roster.csv").write_bytes(raw)
    assert read_roster(tmp_path / "roster.csv") == PEOPLE


def test_a_workbook_keeps_the_zeros_that_it_shows(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet()
    for row in (["Spring course"], [], ["Learner", "ID"], ["Zoë Berg", 7], ["Bo Ek", 12.0]):
        sheet.append(row)
    sheet["B4"].number_format = "000"
    book.save(tmp_path / "roster.xlsx")
    assert read_roster(tmp_path / "roster.xlsx") == PEOPLE


def test_a_bare_list_of_names_is_a_roster_in_any_script(tmp_path):
    (tmp_path / "names.txt").write_text("Berg, Zoë\nليلى حسن\n\n李雷\n", "utf-8")
    assert [name for name, _ in read_roster(tmp_path / "names.txt")] == ["Berg, Zoë", "ليلى حسن", "李雷"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "names nobody"),
        ("Ann,1\nBo,2", "needs a row of headings"),
        ("Name,ID\nAnn,1\nBo,1", "row 3: Bo has the same identifier as Ann"),
        ("Name,Ward\nJo Kim,7\nJo Kim,9", "row 3: Jo Kim is there twice"),
        ("Name,ID\n,1", "row 2: 1 has no name"),
        ("Name,ID\nBerg,Ann,1", "row 2: it has more cells"),
        ("Name,ID\nAnn,1.23457E+11", "rounded an identifier"),
        ("Name,ID\n#REF!,1", "a spreadsheet's error"),
        ("Name\n" + "Ann\n" * 20_001, "more than 20,000 rows"),
    ],
    ids=range(9),
)
def test_a_mistake_is_named(tmp_path, text, cause):
    (tmp_path / "roster.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_roster(tmp_path / "roster.csv")
