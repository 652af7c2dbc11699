import numpy as np
import pytest

from devices.simulator.heart import ASYSTOLE, SINUS, VF
from dsp.cancellers import CANCELLERS
from dsp.pipeline import Pipeline
from dsp.rhythm.detectors import DETECTORS
from dsp.rhythm.terms import Advice
from dsp.signals import Channel
from tests.dsp.rhythm.detectors.made import under_cpr
from tests.made import gather, heart, run


def verdicts(result):
    return [(a.time_s, a.verdict.rhythm, a.verdict.advice) for a in result.assessments]


def confidences(result):
    return [a.verdict.confidence for a in result.assessments]


@pytest.mark.parametrize("detector", DETECTORS.names)
@pytest.mark.parametrize(
    ("rhythm", "advice"), [(VF, Advice.SHOCK), (SINUS, Advice.NO_SHOCK), (ASYSTOLE, Advice.NO_SHOCK)]
)
def test_every_detector_advises_rightly_on_plain_rhythms_and_gives_its_reasons(detector, rhythm, advice):
    result = run(detector=detector, ecg=heart(14, rhythm))
    assert result.advice(8) == {advice}
    assert len(result.assessments[-1].verdict.features) >= 3


def test_autos_advice_is_the_same_whichever_canceller_is_on_screen():
    signals = under_cpr(heart(30, VF))
    expected = run(**signals)
    pipeline = Pipeline({Channel.ECG: 250, Channel.ACC: 250})
    results = []
    for number, name in enumerate((*CANCELLERS.names, "auto")):
        span = slice(500 * number, 500 * (number + 1))
        results.append(pipeline.process({Channel.ECG: signals["ecg"][span], Channel.ACC: signals["acc"][span]}))
        pipeline.use_canceller(name)
    for result in (gather(results), run("none", **signals)):
        assert verdicts(result) == verdicts(expected)[: len(result.assessments)]
        np.testing.assert_allclose(confidences(result), confidences(expected)[: len(result.assessments)], atol=1e-4)


@pytest.mark.parametrize("detector", ["filter-bank", "svm"])
def test_the_published_detectors_read_the_canceller_on_screen(detector):
    signals = under_cpr(heart(30, ASYSTOLE))
    assert run("auto", detector, **signals).rhythms(10) != run("none", detector, **signals).rhythms(10)


@pytest.mark.parametrize("detector", DETECTORS.names)
@pytest.mark.parametrize("rhythm", [VF, SINUS])
def test_reversed_leads_change_nothing(detector, rhythm):
    signals = under_cpr(heart(30, rhythm))
    upright, reversed_ = (run(detector=detector, ecg=sign * signals["ecg"], acc=signals["acc"]) for sign in (1, -1))
    assert verdicts(reversed_) == verdicts(upright)
    np.testing.assert_allclose(confidences(reversed_), confidences(upright), atol=1e-4)
