import pytest

from app.coaching.coach import Coach, advice_prompt
from app.coaching.prompts import Prompt
from app.monitor.headline import advice_headline, headline
from app.monitor.state import LiveState
from dsp.pipeline import Pipeline
from dsp.rhythm.terms import Advice, Assessment, Pacing, Rhythm, Verdict
from dsp.signals import Channel
from tests.app.made import ADULT
from tests.made import GOOD, artifact, chest, heart, spans


@pytest.mark.parametrize(
    ("verdict", "compressing", "words"),
    [
        (Verdict(), True, "Analysing rhythm"),
        (Verdict(confidence=0.5), True, "Pause briefly to confirm"),
        (Verdict(confidence=0.5), False, "Rhythm unclear"),
        (Verdict(Rhythm.EMD, Advice.NO_SHOCK, 0.9), True, "EMD/PEA suspected: check pulse"),
        (Verdict(Rhythm.VF, Advice.SHOCK, 0.9, is_fine=True), False, "Shock advised Fine VF"),
        (Verdict(Rhythm.VT, Advice.SHOCK, 0.9), False, "Ventricular tachycardia  ·  confidence 90%"),
    ],
)
def test_the_banner_puts_each_verdict_in_words(verdict, compressing, words):
    _, title, detail = advice_headline(Assessment(1, verdict, None, compressing))
    assert words in f"{title} {detail}"


def test_the_banner_says_pacing_without_capture():
    assessment = Assessment(9.0, Verdict(Rhythm.ASYSTOLE, Advice.NO_SHOCK, 0.9), pacing=Pacing.NO_CAPTURE)
    assert advice_headline(assessment).detail.startswith("Asystole: pacing without capture")


def test_the_banner_blames_a_sensor_that_does_not_fit():
    assessment = Assessment(9.0, Verdict(confidence=0.5, unsensed_cpr=True), compressing=True, sensor_misfit=True)
    assert "a sensor that does not fit" in advice_headline(assessment).detail


def test_compressions_seen_only_in_the_ecg_bring_a_call_to_pause():
    assessment = Assessment(9.0, Verdict(confidence=0.5, unsensed_cpr=True))
    assert advice_headline(assessment).title == "Pause briefly to confirm"
    assert advice_prompt(assessment) is Prompt.CONFIRM


@pytest.mark.parametrize(
    ("confidence", "detail"),
    [(0.95, "Ventricular fibrillation  ·  confidence 95%"), (0.55, "VF or rapid VT  ·  confidence 98%")],
)
def test_the_confidence_on_the_banner_is_that_of_the_words_beside_it(confidence, detail):
    verdict = Verdict(Rhythm.VF, Advice.SHOCK, confidence, advice_confidence=0.98)
    assert advice_headline(Assessment(9.0, verdict)).detail == detail


def test_the_banner_and_the_coach_agree_on_when_to_check_the_pulse():
    depth_mm = chest((12, GOOD), (14, None))
    signals = {Channel.ECG: heart(26) + artifact(depth_mm, 0.4), Channel.DEPTH: depth_mm}
    pipeline, state, coach, beside = Pipeline(dict.fromkeys(signals, 250)), LiveState(ADULT), Coach(ADULT), {}
    for span in spans(len(depth_mm), [50]):
        results = pipeline.process({channel: samples[span] for channel, samples in signals.items()})
        state.add(results, pipeline.duration_s)
        beside[coach.prompt(state.moment, results.compressions)] = headline(state.snapshot()).detail.split("  ·")[0]
    assert beside[Prompt.NO_SHOCK] == "EMD/PEA suspected: check pulse at the end of the cycle"
    assert beside[Prompt.CHECK_PULSE] == "EMD/PEA suspected: check pulse"
    assert beside[Prompt.RESUME] == "EMD/PEA suspected: resume CPR unless there is a pulse"


def test_a_shock_for_vt_is_advised_only_if_there_is_no_pulse():
    assessment = Assessment(9.0, Verdict(Rhythm.VT, Advice.SHOCK, 0.9))
    assert advice_headline(assessment).title == advice_prompt(assessment).value == "Shock advised if pulseless"
