from pathlib import Path

import numpy as np
import pytest
from scipy.special import expit

from dsp.beats.boundaries import scores_of
from dsp.beats.peaks import BeatFramer, PeakFinder
from dsp.cancellers.auto import AutoCanceller
from dsp.rhythm.frames import RhythmFrames, frames_along
from dsp.rhythm.network import Network, halved
from dsp.weights import FOLDER, fingerprint, load_weights
from tests.made import reference_from

TWINS = dict(np.load(Path(__file__).with_name("twins.npz")))  # what PyTorch answers: see `tools/record_twins.py`


def test_the_weights_are_small_plain_arrays():
    files = list(FOLDER.iterdir())
    assert sum(file.stat().st_size for file in files) < 3_000_000
    assert all(np.isfinite(array).all() for file in files for array in load_weights(file.stem).values())


def test_the_detector_was_trained_behind_this_canceller():
    assert load_weights("detector")["canceller"].tolist() == fingerprint("canceller").tolist()
    assert fingerprint("canceller").tolist() != fingerprint("beats").tolist()


def test_the_advice_was_fitted_to_this_detector():
    assert load_weights("advice")["detector"].tolist() == fingerprint("detector").tolist()


def test_the_canceller_equals_the_network_that_was_trained():
    canceller = AutoCanceller()
    estimate_mv = canceller(TWINS["heart_mv"] + TWINS["artifact_mv"], reference_from(TWINS["depth_mm"]))
    gate_is_open = slice(250, 4400)
    assert np.ptp(TWINS["canceller"][gate_is_open]) > 1
    np.testing.assert_allclose(
        estimate_mv[canceller.delay_samples :][gate_is_open], TWINS["canceller"][gate_is_open], atol=2e-3
    )


def test_the_beat_finder_equals_the_network_that_was_trained():
    chances = PeakFinder()._chances(*BeatFramer()(TWINS["heart_mv"]))
    np.testing.assert_allclose(chances, expit(TWINS["beats"]), atol=1e-3)


def test_the_reader_of_waves_equals_the_network_that_was_trained():
    np.testing.assert_allclose(scores_of(load_weights("waves"), TWINS["beat_frames"]), TWINS["waves"], atol=5e-3)


@pytest.mark.parametrize("number", range(4))
def test_each_of_the_detectors_networks_equals_the_one_that_was_trained_though_fed_frame_by_frame(number):
    network = Network(load_weights("detector").part(str(number)))
    frames = frames_along(halved(TWINS["heart_mv"], TWINS["artifact_mv"]))
    scores = [network(RhythmFrames(waves[None], figures[None]))[0] for waves, figures in zip(*frames, strict=True)]
    np.testing.assert_allclose(scores, TWINS["detector"][number], atol=5e-3)
