"""What an audit measures, over which cases. Every figure is one of `summary.json`, and None there is never counted."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from app.resuscitation.guidelines import guideline_named
from app.review.summaries import Summary

# The limits of Get With The Guidelines' recognition measures
CPR_WITHIN_S = 60.0
SHOCK_WITHIN_S = 120.0
ADRENALINE_WITHIN_S = 300.0
SHOCKABLE = ("vf", "vt")

YesOrNo = bool | None
Reader = Callable[[Summary], float | None]


class MeasureTotal(NamedTuple):
    """One measure over some cases: the values that are known, and how many cases that it may apply to lack one."""

    values: Sequence[float]
    not_known: int

    @property
    def met(self) -> int:
        return sum(map(bool, self.values))

    @property
    def share(self) -> float:
        return self.met / len(self.values) if self.values else math.nan

    @property
    def quartiles(self) -> list[float]:
        return [float(one) for one in np.percentile(self.values, (25, 50, 75))] if self.values else [math.nan] * 3


class AuditMeasure(NamedTuple):
    """The share of cases of which something is so; or, if it has a `unit`, the median of a figure."""

    key: str
    title: str
    value: Reader
    applies: Callable[[Summary], YesOrNo] = lambda _: True
    unit: str = ""  # "s", or "share"

    def of(self, summary: Summary) -> float | None:
        return self.value(summary) if self.applies(summary) else None

    def total(self, summaries: Sequence[Summary]) -> MeasureTotal:
        values = [self.of(one) for one in summaries if self.applies(one) is not False]
        return MeasureTotal([float(one) for one in values if one is not None], sum(one is None for one in values))


def _figure(key: str) -> Reader:
    return lambda summary: summary[key]


def _within(read: Reader, limit_s: float) -> Callable[[Summary], YesOrNo]:
    return lambda summary: None if (time_s := read(summary)) is None else round(time_s) <= limit_s


def _began_in(*rhythms: str) -> Callable[[Summary], YesOrNo]:
    return lambda summary: summary["first_rhythm"] in rhythms if summary["first_rhythm"] else None


def _witnessed(summary: Summary) -> YesOrNo:
    witnessed: YesOrNo = summary["identity"]["witnessed"]
    return witnessed


def _is_in_comparator_group(summary: Summary) -> YesOrNo:
    answers = (_witnessed(summary), _began_in(*SHOCKABLE)(summary))
    return False if False in answers else None if None in answers else True


def _was_shocked(summary: Summary) -> YesOrNo:
    """Shocks that are only proposed from the ECG do not settle it."""
    return bool(summary["shocks"]) if summary["logs_shocks"] else None


def _to_adrenaline_s(summary: Summary) -> float | None:
    """Counted from anything later than the onset, a wait would look better than it was."""
    return _figure("onset_to_adrenaline_s")(summary) if summary["onset_was_seen"] else None


def _to_shock_s(summary: Summary) -> float | None:
    """VF's onset is known if the arrest's is, or if it came after another rhythm."""
    is_known = summary["onset_was_seen"] or _began_in(*SHOCKABLE)(summary) is False
    return _figure("vf_to_shock_s")(summary) if is_known else None


def _shocked_in_time(summary: Summary) -> YesOrNo:
    if _was_shocked(summary) is False and summary["arrest_s"] > SHOCK_WITHIN_S:
        return False
    return _within(_to_shock_s, SHOCK_WITHIN_S)(summary)


def _settled(key: str) -> Reader:
    """A figure, unless the answer to an open question would change it."""
    return lambda summary: summary[key] if (summary["if_rosc"] or summary)[key] == summary[key] else None


def _longest_pause_s(summary: Summary) -> float | None:
    """CPR with no pause at all has no longest one, and must count all the same."""
    if summary["pauses"] == 0 and summary["compression_fraction"] is not None:
        return 0.0
    return _settled("longest_pause_s")(summary)


def _fraction_in_target(summary: Summary) -> YesOrNo:
    fraction = _settled("compression_fraction")(summary)
    return None if fraction is None else round(fraction, 2) >= guideline_named(summary["guideline"]).least_fraction


def _pauses_in_target(summary: Summary) -> YesOrNo:
    pause_s = _longest_pause_s(summary)
    return None if pause_s is None else pause_s <= guideline_named(summary["guideline"]).longest_pause_s


def _depth_in_target(summary: Summary) -> float | None:
    """A wrist or a phone is only a rough guide to depth."""
    return None if summary["depth_from"] else _figure("depth_in_target")(summary)


def _seconds(key: str, title: str, applies: Callable[[Summary], YesOrNo] = lambda _: True) -> AuditMeasure:
    return AuditMeasure(key, title, _figure(key), applies, "s")


SECTIONS: dict[str, tuple[AuditMeasure, ...]] = {
    "The arrests": (
        AuditMeasure("first_rhythm_shockable", "First rhythm VF or VT", _began_in(*SHOCKABLE)),
        AuditMeasure("first_rhythm_pea", "First rhythm PEA", _began_in("pea")),
        AuditMeasure("first_rhythm_asystole", "First rhythm asystole", _began_in("asystole")),
        AuditMeasure("witnessed", "Witnessed", _witnessed),
    ),
    "Times": (
        AuditMeasure("cpr_in_1_min", "CPR within 1 min", _within(_figure("onset_to_compression_s"), CPR_WITHIN_S)),
        AuditMeasure(
            "shock_in_2_min", "Shock within 2 min, first rhythm VF or VT", _shocked_in_time, _began_in(*SHOCKABLE)
        ),
        AuditMeasure(
            "adrenaline_in_5_min",
            "Adrenaline within 5 min, PEA or asystole",
            _within(_to_adrenaline_s, ADRENALINE_WITHIN_S),
            _began_in("pea", "asystole"),
        ),
        _seconds("onset_to_compression_s", "Onset to CPR"),
        AuditMeasure("vf_to_shock_s", "VF or VT to its first shock", _to_shock_s, _was_shocked, "s"),
        AuditMeasure("onset_to_adrenaline_s", "Onset to adrenaline", _to_adrenaline_s, unit="s"),
    ),
    "CPR": (
        AuditMeasure("fraction_in_target", "Compression fraction in target", _fraction_in_target),
        AuditMeasure("pauses_in_target", "No pause over 10 s", _pauses_in_target),
        AuditMeasure("compression_fraction", "Compression fraction", _settled("compression_fraction"), unit="share"),
        AuditMeasure("longest_pause_s", "Longest pause", _longest_pause_s, unit="s"),
        _seconds("longest_pause_before_shock_s", "Longest pause before a shock", _was_shocked),
        _seconds("longest_pause_after_shock_s", "Longest pause after a shock", _was_shocked),
        AuditMeasure("depth_in_target", "Compressions with depth in target", _depth_in_target, unit="share"),
        AuditMeasure("rate_in_target", "Compressions with rate in target", _figure("rate_in_target"), unit="share"),
    ),
    "Outcomes": (
        AuditMeasure("rosc", "Any ROSC", _figure("had_rosc")),
        AuditMeasure("lasting_rosc", "ROSC for 20 min or more", _figure("lasting_rosc")),
        AuditMeasure("survived", "Survived to discharge", _figure("survived")),
        AuditMeasure(
            "survived_utstein", "Survived, if witnessed and VF or VT", _figure("survived"), _is_in_comparator_group
        ),
    ),
}
MEASURES = {measure.key: measure for section in SECTIONS.values() for measure in section}
