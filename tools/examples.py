"""Scenes turned into the arrays that the detector's networks learn from."""

import multiprocessing
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsp.rhythm.frames import frames_along
from tools.learning import fold_of
from tools.scenes import Scene

FOLDS = 4
CHUNK = 500


class Examples(NamedTuple):
    """The networks' inputs and labels for some scenes.

    Each array begins with the axes (scenes, frames). Half precision, for there are gigabytes of them.
    """

    waves: NDArray[np.float16]
    figures: NDArray[np.float16]
    labels: NDArray[np.float16]
    folds: NDArray[np.bool_]  # (scenes, FOLDS): whether a record of that fold is in the scene


def examples_of(scenes: Sequence[Scene]) -> Examples:
    frames = [frames_along(scene.signals_mv) for scene in scenes]
    folds = [{fold_of(record, FOLDS) for record in scene.records} for scene in scenes]
    return Examples(
        np.array([one.waves for one in frames], np.float16),
        np.array([one.figures for one in frames], np.float16),
        np.array([scene.labels for scene in scenes], np.float16),
        np.array([[fold in some for fold in range(FOLDS)] for some in folds]),
    )


_draw: Callable[[np.random.Generator], Scene]


def _chunk(job: tuple[int, int]) -> Examples:
    rng = np.random.default_rng(job)
    return examples_of([_draw(rng) for _ in range(CHUNK)])


def make_examples(draw: Callable[[np.random.Generator], Scene], seed: int, count: int) -> Examples:
    """Draws `count` scenes on every core, and returns them as examples. `count` is a multiple of `CHUNK`."""
    global _draw  # forked workers inherit it
    _draw = draw
    firsts = range(0, count, CHUNK)
    with multiprocessing.get_context("fork").Pool() as pool:
        for first, chunk in zip(firsts, pool.imap(_chunk, [(seed, first) for first in firsts]), strict=True):
            if not first:
                examples = Examples._make(np.empty((count, *one.shape[1:]), one.dtype) for one in chunk)
            for whole, part in zip(examples, chunk, strict=True):
                whole[first : first + CHUNK] = part
    return examples
