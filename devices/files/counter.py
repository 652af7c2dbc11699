"""Finds lost samples by a column that numbers the rows, or their packets."""

import re
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from devices.files.channels import plain_name
from devices.files.table import TextTable
from devices.files.time_column import first_values
from devices.spool import LongSignal, pieces_of
from dsp.signals import Samples

PACKET_NAMES = r"(packet|pkt|frame|block|seq(uence)?)(index|idx|number|num|no|nr|id|count(er)?)?"
FEWEST_STEPS = 10
LEAST_ONES = 0.7  # the share of a counter's steps that are one
MOST_LOST = 10  # samples for each row; a count that skips more has been set anew


class RowCounter(NamedTuple):
    """A column of counts. It starts again after `period` counts, which is 0 if it never does."""

    name: str
    counts: LongSignal
    period: int

    def lost_before(self, counts: Samples, remark: Callable[[str], None]) -> NDArray[np.int_]:
        """For each row of a stretch of the column, the samples that are missing just before it."""
        lost = np.zeros(len(counts), int)
        rows = _rows_in_sequence(counts)
        steps, apart = np.diff(counts[rows]), np.diff(rows)
        steps = steps % self.period if self.period else steps
        if len(steps) and (steps == 1).sum() > (steps == apart).sum():  # it counts packets
            skipped = (steps - 1) * apart[steps == 1].mean()
        else:
            skipped = steps - apart
        is_believable = (skipped >= 0) & (skipped <= MOST_LOST * len(counts))
        if skipped[is_believable].sum() > MOST_LOST * len(counts):
            is_believable = skipped == 0
        if not is_believable[:-1].all():  # the last row may be cut short
            remark(f"its {self.name} goes back or jumps, so samples may be missing where no gap is shown")
        lost[rows[1:]] = np.diff(np.rint(np.cumsum(np.where(is_believable, skipped, 0))), prepend=0)
        return lost


def row_counter(name: str, counts: LongSignal) -> RowCounter:
    """A counter starts again at a power of two, or wherever it has fallen from its top to its bottom more than once."""
    known = (piece[np.isfinite(piece)] for piece in pieces_of(counts))
    ends = [(piece.min(), piece.max()) for piece in known if len(piece)] or [(0.0, 0.0)]
    low, high = float(np.min(ends)), float(np.max(ends))
    if sum(int((np.diff(piece) == low - high).sum()) for piece in pieces_of(counts)) > 1:
        return RowCounter(name, counts, round(high - low) + 1)
    period = 1 << round(high).bit_length()
    return RowCounter(name, counts, period if period - high <= 1 + period / 100 and period < 2**53 else 0)


def counter_column(table: TextTable, names: Sequence[str], taken: Collection[int]) -> int | None:
    """The column that counts the rows, or else one that counts their packets."""
    steps = {n: np.diff(first_values(table, n)) for n in range(min(len(names), len(table.rows[0]))) if n not in taken}
    of_rows = (n for n, own in steps.items() if len(own) > len(table.rows) / 2 and counts_by_one(own))
    packets = (n for n in steps if re.fullmatch(PACKET_NAMES, plain_name(names[n])))
    return next(of_rows, next((n for n in packets if counts_by_one(steps[n][steps[n] != 0], fewest=2)), None))


def counts_by_one(steps: Samples, fewest: int = FEWEST_STEPS) -> bool:
    return len(steps) >= fewest and bool((steps == 1).mean() >= LEAST_ONES)


def _rows_in_sequence(counts: Samples) -> NDArray[np.int_]:
    """The rows at which the count changes, less any lone count that is garbled."""
    rows = np.flatnonzero(np.isfinite(counts))
    is_garbled = np.zeros(len(rows), bool)
    is_garbled[1:-1] = (counts[rows[2:]] - counts[rows[:-2]] == 2) & (np.abs(np.diff(counts[rows])[:-1] - 1) > 1)
    rows = rows[~is_garbled]
    return np.asarray(rows[np.diff(counts[rows], prepend=np.nan) != 0])
