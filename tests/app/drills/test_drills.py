"""Asystole in a drill that is played on the C key, whose strokes are all alike and sharp."""

from types import SimpleNamespace

import numpy as np
import pytest

from app.drills.drill_file import load_drill
from app.monitor.drill_source import DrillSource
from dsp.pipeline import Pipeline
from dsp.rhythm.terms import BEATING, Advice
from dsp.signals import Channel, Trace
from tests.made import gather


def played(seed, wait_s):
    """A minute of the child's asystole, at 15:2 on an uneven finger."""
    waits_s = np.random.default_rng(seed).normal(0.55, 0.03, 80) + 3.5 * (np.arange(80) % 15 == 14)
    presses = np.isin(np.arange(15_000), (250 * (wait_s + waits_s.cumsum())).astype(int)) * 1.0
    blocks = ({Channel.KEY: piece} for piece in presses.reshape(-1, 125))
    hands = SimpleNamespace(rates_hz={Channel.KEY: 250}, inputs=(), read=lambda: next(blocks, None))
    source = DrillSource(load_drill("child"), hands, seed=seed)
    pipeline = Pipeline(source.rates_hz)
    return gather([pipeline.process(block) for block in iter(source.read, None)])


@pytest.mark.parametrize(("seed", "wait_s"), [(0, 0), (1, 2), (2, 8), (3, 8)])
def test_it_is_never_drawn_or_named_as_beats_without_a_warning(seed, wait_s):
    result = played(seed, wait_s)
    assert not result.rhythms() & set(BEATING)
    assert Advice.SHOCK not in result.advice()
    assert all(np.isnan(one.findings.heart_rate_per_min) for one in result.assessments)
    trusted_mv = np.where(result.traces[Trace.DOUBT] > 0, 0, result.clean)
    assert np.abs(trusted_mv[1500:]).max() < 0.36
