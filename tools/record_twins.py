"""Runs the shipped weights through the PyTorch networks that trained them, and writes tests/dsp/twins.npz.

python -m tools.record_twins

The tests hold the numpy networks to these answers, and so need no PyTorch. Run it after any training.
"""

from pathlib import Path

import numpy as np
import torch
from torch import nn

from devices.simulator.artifact import ChestArtifact
from devices.simulator.heart import SINUS, Heart
from devices.simulator.rescuer import Rescuer, Technique
from dsp.beats import boundaries
from dsp.beats.peaks import BeatFramer
from dsp.cancellers._frames import Framer
from dsp.rhythm.frames import frames_along
from dsp.rhythm.network import halved
from dsp.signals import Channel, Samples, to_samples
from dsp.weights import Matrix, Weights, load_weights
from tools import train_beats, train_canceller, train_waves
from tools.artifacts import reference_from
from tools.examples import FOLDS
from tools.learning import tensor
from tools.made_beats import made_beat
from tools.rhythm_models import Classifier

FILE = Path(__file__).parents[1] / "tests" / "dsp" / "twins.npz"
LENGTH = to_samples(18.0)  # longer than any network's memory


def answer(network: nn.Module, weights: Weights, *inputs: Matrix) -> Matrix:
    """The PyTorch network's output for one example, with these weights."""
    network.load_state_dict({name: tensor(values) for name, values in weights.items()})
    with torch.no_grad():
        return np.asarray(network.eval()(*(tensor(one)[None] for one in inputs))[0])


def artifact_of(ecg_mv: Samples, depth_mm: Samples) -> Matrix:
    """The PyTorch canceller's estimate of the artifact, with the ECG this way up, and before the gate."""
    frames = Framer()(ecg_mv, reference_from(Channel.DEPTH, depth_mm))
    network = train_canceller.Network(frames.sources.shape[1], frames.context.shape[1])
    return answer(network, load_weights("canceller"), *frames)


def main() -> None:
    rng = np.random.default_rng(0)
    depth_mm = Rescuer(rng, Technique())(LENGTH)
    heart_mv = Heart(rng, SINUS)(LENGTH)
    artifact_mv = ChestArtifact(rng, 1.0)(depth_mm)
    frames = frames_along(halved(heart_mv, artifact_mv))
    detector = load_weights("detector")
    ecg_mv = heart_mv + artifact_mv
    beat = made_beat(rng)
    beat_frames = boundaries.frames_of(beat.beat_mv, beat.interval_ms)
    np.savez_compressed(
        FILE,
        depth_mm=depth_mm,
        heart_mv=heart_mv,
        artifact_mv=artifact_mv,
        canceller=(artifact_of(ecg_mv, depth_mm) - artifact_of(-ecg_mv, depth_mm)) / 2,
        beats=answer(train_beats.Network(), load_weights("beats"), *BeatFramer()(heart_mv)),
        beat_frames=beat_frames,
        waves=answer(train_waves.Network(beat_frames.shape[1]), load_weights("waves"), beat_frames),
        detector=[answer(Classifier(*frames), detector.part(str(fold)), *frames) for fold in range(FOLDS)],
    )


if __name__ == "__main__":
    main()
