import numpy as np

from dsp.cancellers._least_squares import BATCH, RecursiveLeastSquares


def test_rls_gives_what_the_textbooks_loop_gives():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(480, 4))
    y = rng.normal(size=480)
    keep = np.exp(-1 / 500)
    gram = np.zeros((4, 4))
    cross = np.zeros(4)
    expected = []
    for row, target in zip(x, y, strict=True):
        expected.append(row @ np.linalg.solve(gram + 1e-6 * np.eye(4), cross))
        gram = keep * gram + np.outer(row, row)
        cross = keep * cross + row * target
    predicted = RecursiveLeastSquares(4, memory_s=2, ridge=1e-6)(x, y)[BATCH:]
    np.testing.assert_allclose(predicted[8:], expected[8:-BATCH], atol=1e-4)
