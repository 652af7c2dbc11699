"""Remembers what the pipeline made of some samples. Names, logs and reviews play no part in that, and are not kept."""

import hashlib
from contextlib import suppress

import numpy as np

from app.review.cache import Cache
from app.review.gatherer import Gatherer
from app.review.plain_data import holders_in, packed, unpacked
from devices.progress import Progress, ignore_progress
from devices.recording import Recording
from dsp.catalog import Methods

ANALYSES = Cache("analyses", 400_000_000)
READ_S = 900.0  # at a time


def is_a_learners(recording: Recording) -> bool:
    """Whether this is a drill or a trainee's session. Nothing of those is cached, so erasing a learner leaves none."""
    facts = getattr(recording, "facts", {})
    return "drill" in facts or bool(facts.get("trainee"))


def samples_key(
    recording: Recording, methods: Methods, start_s: float, stop_s: float, progress: Progress = ignore_progress
) -> bytes:
    """Stands for all that the pipeline is given. It is taken from the samples as read, so it follows every option."""
    rates_hz = [(channel.name, rate_hz) for channel, rate_hz in recording.rates_hz.items()]
    digest = hashlib.sha256(repr((rates_hz, recording.is_polled, tuple(methods), start_s, stop_s)).encode())
    for from_s in np.arange(start_s, stop_s, READ_S).tolist():
        for samples in recording.read(from_s, min(from_s + READ_S, stop_s)).values():
            digest.update(np.ascontiguousarray(samples, float).data)
        progress(0.0)  # so that it can be called off
    return digest.digest()


class CachedAnalysis:
    """The place in the cache for one recording's analysis by these methods."""

    def __init__(self, recording: Recording, methods: Methods, progress: Progress = ignore_progress) -> None:
        is_kept = not is_a_learners(recording) and all(isinstance(name, str) for name in methods)
        self._key = samples_key(recording, methods, 0.0, recording.duration_s, progress) if is_kept else None

    def get(self) -> Gatherer | None:
        if self._key and (content := ANALYSES.get(self._key)):
            with suppress(ValueError):
                gathered = unpacked(content, holders_in(Gatherer()))
                return gathered if isinstance(gathered, Gatherer) else None
        return None

    def put(self, gathered: Gatherer) -> None:
        if self._key:
            with suppress(TypeError):  # a test sees to it that a gatherer holds only plain data
                ANALYSES.put(self._key, packed(gathered))
