"""A recording under review: its signals, events and markers, and its rhythm from end to end."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from app.resuscitation.episodes import Mark, Stage
from app.resuscitation.sets import Hands, Sets, machine_spans
from app.resuscitation.spans import Span
from app.resuscitation.timeline import Stretch, Timeline
from app.review.cached_analysis import CachedAnalysis
from app.review.corrections import LONG_AGO, Correction, Review, review_of_file, review_of_session
from app.review.entries import check_entries
from app.review.gatherer import Gatherer
from app.review.identity import Identity, identity_of, set_identity
from devices.errors import InputError
from devices.events import Event, EventKind
from devices.files import open_recording
from devices.recording import CHUNK_S, Recording, RecordingFeed, Request
from devices.sessions.library import load_markers, load_marks, save_markers
from devices.sessions.reader import SessionRecording, stored_time_s
from dsp.catalog import Methods
from dsp.compressions.events import Compression
from dsp.pipeline import Pipeline, Results
from dsp.signals import Channel, Samples, Trace, to_samples

MARKS = "marks"  # keys of a review
MARKERS = "markers"
WARM_UP_S = 16.0  # filters and detectors remember about this far back
RUN_ON_S = 2.0  # past the end of a stretch, so that the filters have seen what follows it


def run_through(recording: Recording, pipeline: Pipeline, chunk_s: float = CHUNK_S) -> Iterator[Results]:
    feed = RecordingFeed(recording)
    while (block := feed.take(chunk_s)) is not None:
        yield pipeline.process(block)
    yield pipeline.finish()


def warm_start_s(time_s: float) -> float:
    """Where to start the pipeline, so that it has settled by `time_s`.

    It is an even second, on which the detectors judge at the same moments as in a run from the start.
    """
    return max(0.0, (time_s - WARM_UP_S) // 2 * 2)


def _as_marks(path: Path, stored: Any) -> list[Mark] | None:
    if stored is None:
        return None
    try:
        return [Mark(stored_time_s(time_s), Stage(stage), str(why)) for time_s, stage, why in stored]
    except (TypeError, ValueError) as error:
        raise InputError(path, f"the marks of its episodes are damaged ({error})") from error


class Case:
    """A recording that is open for review, with its markers, its identity and its review.

    Raises InputError if the file cannot be opened. Only a session has `facts`, such as its drill and its trainee.
    """

    def __init__(self, path: Path, request: Request | None = None, recording: Recording | None = None) -> None:
        """Opens the file at `path`, unless a `recording` is given. That is in no file, and `path` only names it."""
        self.path = path
        self.recording = recording or open_recording(path, request)
        self.duration_s = self.recording.duration_s
        self.shocks = [
            event for event in self.recording.events if event.kind is EventKind.SHOCK
        ]  # a debrief revises them
        self.facts: dict[str, Any] = getattr(self.recording, "facts", {})
        self.is_session = not recording and isinstance(self.recording, SessionRecording) and self.recording.path == path
        # What earlier releases stored, and a session's own markers
        self._markers = [] if recording else load_markers(path, self.recording)
        self._marks = None if recording else load_marks(path, self.recording)
        if self.is_session:
            self.review = review_of_session(path, self.facts)
        else:
            self.review = Review() if recording else review_of_file(path)
        self.review.joined = [(one.path.name, one.offset_s) for one in self.recording.request.beside]
        self.follow_review()
        self._carry_over()
        self.stretches: tuple[Stretch, ...] = ()
        self.machine_spans: list[Span] = []  # as far as a survey or a debrief has found them
        self.drawn: dict[tuple[float, float, str, str], dict[Trace, Samples]] = {}  # the traces of a debrief's strips
        self.surveyed = isinstance(self.recording, SessionRecording)
        if isinstance(self.recording, SessionRecording):
            timeline = Timeline(keep_s=np.inf)
            for assessment in self.recording.shown():
                timeline.add(assessment)
            self.stretches = timeline.until(self.duration_s)

    @property
    def events(self) -> list[Event]:
        return sorted(
            [*self.markers, *(event for event in self.recording.events if event.kind is not EventKind.MARKER)]
        )

    @property
    def hands(self) -> Hands:
        """Who gave the compressions, where that is known: a drill knows, and no machine presses a key."""
        if "mechanical" in (self.facts.get("hands"), self.facts.get("stand_in")):
            return Hands.MACHINE
        return Hands.PERSON if "drill" in self.facts or Channel.KEY in self.recording.rates_hz else Hands.UNKNOWN

    def follow_review(self) -> None:
        """Reads the markers, the marks and the identity anew, as after an undo. Raises InputError for damage."""
        review = self.review
        try:
            stored = review.get(MARKERS) or ()
            own = [Event(stored_time_s(time_s), EventKind.MARKER, str(text)) for time_s, text in stored]
            self.markers = own if review.has(MARKERS) else self._markers
            self.identity = identity_of(self.recording, review)
            check_entries(review)
            _ = review.report_strips
        except (ValueError, TypeError, LookupError) as error:
            raise InputError(self.path, f"its review is damaged ({error})") from error
        self.marks = _as_marks(self.path, review.get(MARKS) if review.has(MARKS) else self._marks)  # a reviewer's

    def _carry_over(self) -> None:
        """Copies into the review what was stored by the file's path, so that it follows the file from now on."""
        logged = [event for event in self.recording.events if event.kind is EventKind.MARKER]
        earlier: dict[str, object] = {} if self._marks is None else {MARKS: self._marks}
        if self._markers and self._markers != logged and not self.is_session:
            earlier[MARKERS] = [(marker.time_s, marker.text) for marker in self._markers]
        new = [Correction(LONG_AGO, "", key, value) for key, value in earlier.items() if not self.review.has(key)]
        if new and not self.is_session:
            with suppress(InputError):  # they still open from where they are
                self.review.merge(new)

    def set_marks(self, marks: list[Mark] | None) -> None:
        """Keeps a reviewer's marks, or with None goes back to the proposed ones."""
        if self._marks is not None and not self.review.has(MARKS):
            self.review.merge([Correction(LONG_AGO, "", MARKS, self._marks)])
        self.review.set({MARKS: marks})
        self.follow_review()

    def set_identity(self, identity: Identity) -> None:
        set_identity(self.recording, self.review, identity)
        self.follow_review()

    def survey(self, going_on: Callable[[], bool]) -> None:
        """Fills `stretches` for a file that does not say what was shown. Another thread may read them meanwhile."""
        sets = Sets(self.hands)
        cached = CachedAnalysis(self.recording, Methods())
        if gathered := cached.get():
            self._show_survey(gathered, sets, gathered.compressions)
        else:
            gathered = Gatherer()
            pipeline = Pipeline(self.recording.rates_hz, is_polled=self.recording.is_polled)
            for results in run_through(self.recording, pipeline, chunk_s=20.0):
                if not going_on():
                    return
                gathered.add(results)
                self._show_survey(gathered, sets, results.compressions)
            cached.put(gathered)  # so that the debrief need not go through it again
        self.surveyed = True

    def _show_survey(self, gathered: Gatherer, sets: Sets, new: Iterable[Compression]) -> None:
        for compression in new:
            sets.add(compression)
        self.stretches = tuple(gathered.timeline.stretches)
        found = machine_spans(sets.all())
        if found and (not self.machine_spans or found[-1].stop_s > self.machine_spans[-1].stop_s):
            self.machine_spans = found

    def set_markers(self, markers: list[Event]) -> None:
        if self.is_session:
            save_markers(self.path, self.recording, sorted(markers))
            self._markers = sorted(markers)
        else:
            if not self.review.has(MARKERS):  # so that an undo brings the file's own back
                self.review.merge([Correction(LONG_AGO, "", MARKERS, [(t, text) for t, _, text in self._markers])])
            self.review.set({MARKERS: [(marker.time_s, marker.text) for marker in sorted(markers)]})
        self.follow_review()

    def traces(self, start_s: float, stop_s: float, canceller: str, atrial: str = "auto") -> dict[Trace, Samples]:
        first_s = warm_start_s(start_s)
        pipeline = Pipeline(self.recording.rates_hz, canceller, atrial=atrial, is_polled=self.recording.is_polled)
        block = self.recording.read(first_s, min(stop_s + RUN_ON_S, self.duration_s))
        results = [pipeline.process(block), pipeline.finish()]
        span = slice(to_samples(start_s - first_s), to_samples(stop_s - first_s))
        return {trace: np.concatenate([part.traces[trace] for part in results])[span] for trace in results[0].traces}
