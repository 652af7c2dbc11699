import shutil

import pytest

from app.review.cached_analysis import CachedAnalysis
from app.review.case import Case
from app.review.debrief import debrief
from app.review.plain_data import packed
from app.ui.debrief.contents import contents
from devices.home import home
from devices.recording import Request
from dsp.catalog import Methods
from dsp.pipeline import Pipeline
from tests.app.made import analyze
from tests.app.records.made import attempt
from tests.made import heart, write_record


def forbid_the_pipeline(monkeypatch):
    monkeypatch.setattr(Pipeline, "process", lambda *_: pytest.fail("the signals were gone through again"))


def test_a_case_opens_again_with_the_same_figures_and_strips_even_if_renamed(
    qapp, late_case_file, tmp_path, monkeypatch
):
    first = debrief(Case(late_case_file))
    blocks = contents(first)
    forbid_the_pipeline(monkeypatch)
    second = debrief(Case(shutil.copy(late_case_file, tmp_path / "renamed.edf")))
    assert second.summary() == first.summary()
    assert packed(second.gathered) == packed(first.gathered)
    assert [one.height for one in contents(second.revised())] == [one.height for one in blocks]
    assert packed(second.case.drawn) == packed(first.case.drawn)


def test_a_survey_and_a_debrief_share_their_work(late_case_file, monkeypatch):
    fresh = debrief(Case(late_case_file)).summary()
    shutil.rmtree(home() / "cache")
    first, second = Case(late_case_file), Case(late_case_file)
    first.survey(lambda: True)
    forbid_the_pipeline(monkeypatch)
    second.survey(lambda: True)
    assert second.surveyed
    assert second.stretches == first.stretches != ()
    assert debrief(Case(late_case_file)).summary() == fresh


def test_other_samples_options_or_methods_are_analysed_anew(tmp_path):
    def is_known(request=None, **methods):
        return bool(CachedAnalysis(Case(path, request).recording, Methods(**methods)).get())

    path = write_record(tmp_path / "case", ECG=(ecg_mv := heart(9), "mV"))
    Case(path).survey(lambda: False)
    assert not is_known()
    analyze(tmp_path, path)
    assert (is_known(), is_known(canceller="none"), is_known(Request(rate_hz=200))) == (True, False, False)
    ecg_mv[1000] = 0.123
    write_record(tmp_path / "case", ECG=(ecg_mv, "mV"))
    assert not is_known()


def test_nothing_of_a_learner_is_cached(qapp, tmp_path):
    analyze(tmp_path, path := attempt("Bo"))
    contents(debrief(Case(path)))
    assert not (home() / "cache").exists()
