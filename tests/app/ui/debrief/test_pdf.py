from app.ui.debrief.blocks import Row, heading
from app.ui.debrief.pdf import ROOM, paginate


def test_a_long_table_has_its_heading_on_every_page_and_loses_no_row():
    titles = Row(["Time", "What"], [1, 1])
    rows = [Row([str(number), "Shock"], [1, 1], number) for number in range(150)]
    first, *others = paginate([heading("Log"), titles, *rows])
    assert len(others) == 2
    assert [page[0] for page in others] == [titles, titles]
    assert first[2:] + [row for page in others for row in page[1:]] == rows
    assert all(sum(block.height for block in page) <= ROOM for page in (first, *others))


def test_rows_with_no_heading_do_not_borrow_an_earlier_table_s():
    titles = Row(["Time"], [1])
    rows = [Row([str(number)], [1], number) for number in range(80)]
    _, second = paginate([titles, rows[0], heading("Next"), *rows[1:]])
    assert titles not in second
