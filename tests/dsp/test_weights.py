import numpy as np

from dsp.weights import FOLDER, load_weights


def test_the_weights_are_small_plain_arrays():
    files = list(FOLDER.iterdir())
    assert sum(file.stat().st_size for file in files) < 2_000_000
    assert all(np.isfinite(array).all() for file in files for array in load_weights(file.stem).values())
