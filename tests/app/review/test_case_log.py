from app.review.case_log import without_doubles
from app.review.entries import EntryKind, LogEntry
from app.review.written_log import may_be_an_event, read_written_log


def test_a_dose_that_is_both_entered_and_in_the_teams_record_is_listed_once(tmp_path):
    (tmp_path / "log.csv").write_text("time_s,event\n100,adrenaline 1 mg\n102,amiodarone\n300,adrenaline\n")
    written = read_written_log(tmp_path / "log.csv", None, 600)
    kept = without_doubles([LogEntry(EntryKind.DRUG, 103, "adrenaline", name="own"), *written])
    assert [one.time_s for one in kept] == [102, 103, 300]


def test_words_on_cpr_that_count_in_no_figure_get_a_remark():
    assert (may_be_an_event("CPR started"), may_be_an_event("family arrived")) == (True, False)
