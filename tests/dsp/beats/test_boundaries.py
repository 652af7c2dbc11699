import numpy as np
import pytest

from dsp.beats.boundaries import FRAME_MS, Opinion, Trust

TRUST = Trust(within_ms=30, sure=0.9)


def opinion(*places_ms):
    return Opinion(np.isin(FRAME_MS, places_ms) / len(places_ms))


def test_readers_that_agree_give_their_mean():
    assert opinion(400).settled_ms(380, TRUST) == pytest.approx(390)


@pytest.mark.parametrize("by_rule_ms", [560, np.nan])
def test_the_network_overrules_only_when_it_is_sure(by_rule_ms):
    assert opinion(400).settled_ms(by_rule_ms, TRUST) == pytest.approx(400)
    assert np.isnan(opinion(320, 400).settled_ms(by_rule_ms, TRUST))
