import copy

import pytest

from app.resuscitation.spans import Periods, Span
from app.review import entries, questions
from app.review.debrief import Debrief
from app.review.entering import bring_in
from app.review.entries import EntryKind, LogEntry
from app.review.written_log import entry_from
from devices.events import Event, EventKind
from tests.app.review.cases import case_file, debriefed


@pytest.fixture
def found(tmp_path):
    return debriefed(case_file(tmp_path))


def after(found, *new):
    entries.enter(found.case.review, new)
    return found.revised()


def of_kind(found, kind):
    return [one for one in found.entries if one.kind is kind]


def with_proposed_shocks(found, *times_s):
    gathered = copy.copy(found._gathered)
    gathered.proposed_shocks_s = list(times_s)
    return Debrief(found.case, gathered, found._pipeline)


def shocks(found):
    return [(one["time_s"], one["energy_j"], one["source"]) for one in found.summary()["shocks"]]


def test_beats_between_two_spells_of_cpr_are_an_open_question_with_the_figures_both_ways(found):
    summary = found.summary()
    assert summary["findings"][0]["text"].startswith("Open question")
    assert (summary["had_rosc"], round(summary["longest_pause_s"] / 10)) == (None, 7)
    assert summary["if_rosc"]["longest_pause_s"] < 12
    assert summary["compression_fraction"] < 0.6 < 0.85 < summary["if_rosc"]["compression_fraction"]


@pytest.mark.parametrize("was_rosc", [True, False])
def test_an_answer_settles_the_question_and_an_undo_opens_it_again(found, was_rosc):
    before = found.summary()
    (span,) = found.open_questions
    if was_rosc:
        found.case.set_marks(questions.as_rosc(span, found.course.marks))
    else:
        questions.call_it_a_pause(span, found.case.review)
    summary = found.revised().summary()
    expected = before["if_rosc"] if was_rosc else before
    assert (summary["open_questions"], summary["compression_fraction"]) == ([], expected["compression_fraction"])
    assert any("Compressions stopped for 1 min" in one["text"] for one in summary["findings"]) is not was_rosc
    found.case.review.undo()
    found.case.follow_review()
    assert found.revised().summary() == before


def test_an_entered_shock_gets_its_pauses_and_its_wait(found):
    assert found.summary()["logs_shocks"] is False
    summary = after(found, entry_from(45, "shock 200"), entry_from(62, "Adrenaline 1 mg IV")).summary()
    (shock,) = summary["shocks"]
    assert (shock["source"], shock["energy_j"], shock["rhythm_before"], shock["vf"]) == ("entered", 200, "vf", "ended")
    assert (shock["pause_before_s"], shock["pause_after_s"]) == pytest.approx((5, 5), abs=1)
    assert (summary["first_rhythm"], summary["vf_to_shock_s"]) == ("vf", pytest.approx(45, abs=6))
    assert summary["onset_to_adrenaline_s"] == pytest.approx(62 - summary["onset_s"])


def test_a_marker_that_says_shock_is_one_and_a_marker_that_denies_it_is_none(found):
    found.case.set_markers([Event(45, EventKind.MARKER, "Shock 200 J"), Event(90, EventKind.MARKER, "no shock")])
    assert shocks(found.revised()) == [(45, 200, "entered")]


def test_a_proposed_shock_is_moved_removed_and_restored_and_a_written_one_takes_its_place(found):
    found = with_proposed_shocks(found, 44.0)
    review = found.case.review
    assert (shocks(found), found.knows_shocks) == ([(44, None, "proposed")], False)
    (proposed,) = of_kind(found, EntryKind.SHOCK)
    assert shocks(after(found, proposed._replace(time_s=46.0, detail="150 J"))) == [(46, 150, "entered")]
    entries.remove(review, proposed)
    assert shocks(with_proposed_shocks(found, 44.6)) == []
    entries.restore(review, found.revised().removed_entries[0])
    assert shocks(after(found, entry_from(0, "shock 120")._replace(is_rough=True))) == [(44, 120, "entered")]


def test_a_teams_record_does_not_double_a_shock_that_the_reviewer_has_confirmed(found, tmp_path):
    found = with_proposed_shocks(found, 45.0)
    after(found, *of_kind(found, EntryKind.SHOCK))
    (log := tmp_path / "log.csv").write_text("time_s,event\n42,shock\n55,shock\n")
    bring_in(found.case, log)
    assert [one.time_s for one in of_kind(found.revised(), EntryKind.SHOCK)] == [45, 55]
    stacked = after(found, entry_from(15, "shock"), entry_from(25, "shock"))  # the reviewer's own all count
    assert [one.time_s for one in of_kind(stacked, EntryKind.SHOCK)] == [15, 25, 45, 55]


def test_an_entered_rhythm_outranks_the_reading(found):
    changed = after(found, of_kind(found, EntryKind.RHYTHM)[0]._replace(detail="asystole"), entry_from(42, "shock"))
    summary = changed.summary()
    assert (summary["first_rhythm"], summary["first_rhythm_source"]) == ("asystole", "entered")
    assert summary["shocks"][0]["vf"] == "not shockable"


def test_added_cpr_fills_a_pause_and_a_stretch_that_is_cut_short_makes_one(found):
    filled = after(found, LogEntry(EntryKind.CPR, 79.0, stop_s=151.0)).summary()
    assert (filled["open_questions"], filled["pauses"], filled["compressions"]) == (
        [],
        1,
        found.summary()["compressions"],
    )
    found.case.review.undo()
    cut = after(found, of_kind(found, EntryKind.CPR)[-1]._replace(time_s=160.0)).summary()
    assert cut["longest_pause_s"] == pytest.approx(80, abs=1.5)


def test_the_reason_for_a_pause_is_the_reviewers(found):
    pause = of_kind(found, EntryKind.PAUSE)[0]
    changed = after(found, pause._replace(detail="breaths"))
    assert (found.summary()["pauses_for_breaths"], changed.summary()["pauses_for_breaths"]) == (0, 1)
    assert [one.source for one in of_kind(changed, EntryKind.PAUSE)] == ["entered", "proposed"]


def test_without_a_sensor_there_is_no_rate_and_cpr_is_known_only_once_it_is_entered(tmp_path):
    found = debriefed(case_file(tmp_path, has_sensor=False))
    assert (found.summary()["mean_rate_per_min"], found.summary()["compression_fraction"]) == (None, None)
    for proposed in of_kind(found, EntryKind.CPR):
        entries.remove(found.case.review, proposed)
    spans = (Span(10.0, 40.0), Span(50.0, 80.0))
    summary = after(found, *(LogEntry(EntryKind.CPR, a, stop_s=b) for a, b in spans), entry_from(80, "rosc")).summary()
    assert (summary["cpr_known"], summary["mean_rate_per_min"]) == ("entered", None)
    assert (summary["compression_fraction"], summary["longest_pause_s"]) == (round(60 / 70, 3), 10)


def test_without_a_sensor_the_log_proposes_all_the_cpr_that_the_ecg_shows(tmp_path):
    found = debriefed(case_file(tmp_path, has_sensor=False))
    gathered = copy.copy(found._gathered)
    gathered.compressions = []  # too small to be counted
    gathered.cpr_in_ecg = Periods().joined([Span(22, 30), Span(31, 42), Span(54, 82), Span(120, 123)])
    found = Debrief(found.case, gathered, found._pipeline)
    proposed = of_kind(found, EntryKind.CPR)
    assert [(*one.span, one.source) for one in proposed] == [(20, 40, "proposed"), (52, 80, "proposed")]
    assert after(found, *proposed, entry_from(80, "rosc")).summary()["longest_pause_s"] == 12


def test_a_teams_rosc_answers_the_question_for_this_debrief_only(tmp_path):
    summary = debriefed(case_file(tmp_path), events=[entry_from(85, "ROSC")]).summary()
    assert [(one["stage"], round(one["time_s"])) for one in summary["episodes"][1:]] == [("rosc", 85), ("arrest", 150)]
    assert (summary["open_questions"], summary["episodes_are"]) == ([], "set")
    assert debriefed(tmp_path / "case.hea").open_questions


def test_a_recording_that_stops_soon_after_cpr_does_not_say_that_there_was_no_rosc(tmp_path):
    found = debriefed(case_file(tmp_path))
    questions.call_it_a_pause(found.open_questions[0], found.case.review)
    assert (found.revised().had_rosc, found.revised().summary()["lasting_rosc"]) == (None, None)
