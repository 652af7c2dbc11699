"""Remembers the traces of a debrief's strips, since each takes a run of the pipeline and a correction redraws all."""

from contextlib import suppress

from app.review.cache import Cache
from app.review.cached_analysis import is_a_learners, samples_key
from app.review.case import RUN_ON_S, Case, warm_start_s
from app.review.plain_data import packed, unpacked
from dsp.catalog import Methods
from dsp.signals import Samples, Trace

STRIPS = Cache("strips", 100_000_000)


def strip_traces(
    case: Case, start_s: float, stop_s: float, canceller: str, atrial: str = "auto"
) -> dict[Trace, Samples]:
    """The same as `case.traces`."""
    if is_a_learners(case.recording):
        return case.traces(start_s, stop_s, canceller, atrial)
    asked = (float(start_s), float(stop_s), canceller, atrial)
    if asked not in case.drawn:  # which serves where the cache cannot be written too
        case.drawn[asked] = _through_the_cache(case, *asked)
    return case.drawn[asked]


def _through_the_cache(case: Case, start_s: float, stop_s: float, canceller: str, atrial: str) -> dict[Trace, Samples]:
    read_s = (warm_start_s(start_s), min(stop_s + RUN_ON_S, case.duration_s))
    key = samples_key(case.recording, Methods(canceller, atrial=atrial), *read_s) + repr((start_s, stop_s)).encode()
    if content := STRIPS.get(key):
        with suppress(ValueError):
            return dict(unpacked(content))
    traces = case.traces(start_s, stop_s, canceller, atrial)
    STRIPS.put(key, packed(traces))
    return traces
