"""The breaths that the impedance suggests in a case with no better source. They are shown, and never judged."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from app.resuscitation.spans import Span
from app.review.gatherer import Gatherer
from dsp.impedance_breaths import LONGEST_APART_S, ProposedBreath, propose_breaths

LEAST_SURE = 0.5  # of the peaks; with fewer, those that seem sure may be so by chance


class BreathProposal(NamedTuple):
    """The peaks of the impedance in arrest, and the time in arrest."""

    peaks: Sequence[ProposedBreath] = ()
    arrest_s: float = 0.0

    @property
    def sure(self) -> list[ProposedBreath]:
        sure = [peak for peak in self.peaks if peak.is_sure]
        return sure if len(sure) >= LEAST_SURE * len(self.peaks) else []

    @property
    def intervals(self) -> list[Span]:
        """The times from one sure breath to the next, where no doubtful peak lies between."""
        pairs = pairwise(self.peaks if self.sure else ())
        spans = (Span(one.time_s, other.time_s) for one, other in pairs if one.is_sure and other.is_sure)
        return [span for span in spans if span.length_s <= LONGEST_APART_S]

    @property
    def sure_s(self) -> float:
        return sum(span.length_s for span in self.intervals)

    @property
    def rate_per_min(self) -> float:
        return 60 * len(self.intervals) / self.sure_s if self.intervals else math.nan

    @property
    def figures(self) -> dict[str, float]:
        """What it gives to `summary.json`; nothing unless some breaths are sure."""
        unsure_s = max(0.0, self.arrest_s - self.sure_s)
        figures = {"breaths": len(self.sure), "breaths_per_min": self.rate_per_min, "breaths_unsure_s": unsure_s}
        return figures if self.intervals else {}


def breath_proposal(gathered: Gatherer, arrests: Sequence[Span]) -> BreathProposal:
    peaks = propose_breaths(np.array(gathered.impedance_ohm.figures)) if arrests else []
    in_arrest = [peak for peak in peaks if any(arrest.holds(peak.time_s) for arrest in arrests)]
    return BreathProposal(in_arrest, sum(arrest.length_s for arrest in arrests))
