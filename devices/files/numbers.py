"""Writes long columns of numbers as CSV, many times faster than formatting them one by one."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from dsp.signals import Samples

SKIP = 0  # a byte that is left out of the text


def csv_rows(columns: Sequence[Samples], decimals: Sequence[int]) -> bytes:
    """One row per sample, with NaN as an empty cell."""
    cells = [_cells(column, places) for column, places in zip(columns, decimals, strict=True)]
    cells[-1][-1] = ord("\n")
    text = np.concatenate(cells).T.tobytes()
    return text.translate(None, bytes([SKIP]))


def _cells(values: Samples, decimals: int) -> NDArray[np.uint8]:
    """One column of characters for each value: sign, digits, point, decimals and comma."""
    known = np.isfinite(values)
    if not known.any():
        return np.full((1, len(values)), ord(","), np.uint8)
    left = np.rint(np.abs(np.where(known, values, 0)) * 10**decimals).astype(np.uint64)
    digits = max(len(str(left.max())), decimals + 1)
    cells = np.empty((digits + 3, len(values)), np.uint8)
    cells[0] = ((values < 0) & (left > 0)) * ord("-")
    cells[-2 - decimals] = ord(".") if decimals else SKIP
    for place in range(digits):
        rest = left // 10
        digit = (left - rest * 10).astype(np.uint8) + ord("0")
        cells[-2 - place - (place >= decimals)] = digit if place <= decimals else digit * (left > 0)
        left = rest
    cells *= known
    cells[-1] = ord(",")
    return cells
