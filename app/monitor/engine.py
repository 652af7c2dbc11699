"""The two threads behind the screen: one reads the source, the other runs the pipeline."""

import logging
import queue
import threading
from collections import deque
from collections.abc import Callable, Sequence

import numpy as np

from app.monitor.state import LiveState
from app.resuscitation.guidelines import guideline_named
from devices.errors import InputError
from devices.events import Choice, Event
from devices.recording import sample_at
from devices.sessions.recorder import Recorder
from devices.sessions.schema import as_stored
from devices.source import Source
from dsp.beats.atrial import EXTRACTORS
from dsp.cancellers import CANCELLERS
from dsp.pipeline import Pipeline, Results
from dsp.rhythm.detectors import DETECTORS
from dsp.signals import Block

QUEUE_BLOCKS = 200
MOST_AT_ONCE = 20  # blocks merged when the worker has fallen behind
POLL_S = 0.05
STOP_WITHIN_S = 0.45  # for each thread

ResultsListener = Callable[[Results], None]


def describe(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


class Engine:
    """Reads a source in one thread, and runs the pipeline on it in another.

    Listeners hear each result in the worker thread, as soon as the state holds it. `choices` are changes of method or
    guideline to make on the way, each at its very sample.
    """

    def __init__(
        self,
        source: Source,
        pipeline: Pipeline,
        state: LiveState,
        listeners: Sequence[ResultsListener] = (),
        recorder: Recorder | None = None,
        choices: Sequence[Event] = (),
    ) -> None:
        self.source = source
        self.pipeline = pipeline
        self.state = state
        self.has_finished = False  # whether every sample went through the pipeline, up to the source's end
        self._listeners = listeners
        self._recorder = recorder
        self._planned = deque(choices)
        self._asked: deque[tuple[Choice, str]] = deque()
        self._blocks: queue.Queue[Block | None] = queue.Queue(QUEUE_BLOCKS)
        self._stopping = threading.Event()
        self._threads = [
            threading.Thread(target=self._guard, args=(job,), name=name, daemon=True)
            for name, job in (("device", self._read), ("dsp", self._work))
        ]
        for kind, name in self.chosen.items():
            self._note(kind, name)

    @property
    def running(self) -> bool:
        return any(thread.is_alive() for thread in self._threads)

    @property
    def chosen(self) -> dict[Choice, str]:
        return {
            Choice.FILTER: self.pipeline.canceller,
            Choice.DETECTOR: self.pipeline.detector,
            Choice.ATRIAL: self.pipeline.atrial,
            Choice.GUIDELINE: self.state.guideline.name,
            **dict(self._asked.copy()),
        }

    def choose(self, kind: Choice, name: str) -> None:
        """Changes a method or the guideline from now on, whatever was planned. Any thread may call this."""
        self._asked.append((kind, name))

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def ask_to_stop(self) -> None:
        """Tells both threads to stop, without waiting, so that many engines can stop at once."""
        self._stopping.set()

    def stop(self) -> bool:
        """Stops both threads, and returns whether the source has let go of its devices. If not, that is logged."""
        self.ask_to_stop()
        device, worker = self._threads
        if not _has_ended(device):  # closing the source frees its port, and may end the read that hangs
            closer = threading.Thread(target=self._guard, args=(self.source.close,), name="close", daemon=True)
            closer.start()
            _has_ended(closer)
        is_free = _has_ended(device)
        _has_ended(worker)
        if not is_free:
            logging.warning("%s has not stopped, and may still hold its port", self.source.name)
        return is_free

    def _guard(self, job: Callable[[], None]) -> None:
        try:
            job()
        except Exception as error:
            self.state.fail(describe(error))
            if not isinstance(error, InputError):
                logging.exception("The monitor has stopped")
            self._stopping.set()

    def _read(self) -> None:
        try:
            while not self._stopping.is_set():
                block = self.source.read()
                if block and self._recorder:
                    self._recorder.add(block := as_stored(block))
                if block or block is None:
                    self._put(block)
                if block is None:
                    return
        finally:
            self.source.close()

    def _put(self, block: Block | None) -> None:
        """Queues a block for the worker. It waits for room rather than drop samples."""
        while not self._stopping.is_set():
            try:
                return self._blocks.put(block, timeout=POLL_S)
            except queue.Full:
                continue
        return None

    def _work(self) -> None:
        while not self._stopping.is_set():
            waiting = self._take()
            while self._asked:
                kind, name = self._asked[0]
                self._planned = deque(event for event in self._planned if event.kind is not kind)
                self._apply(kind, name)
                self._asked.popleft()  # only now, so that `chosen` never shows the old name meanwhile
            if blocks := [block for block in waiting if block]:
                self._process(_merged(blocks))
            if waiting and waiting[-1] is None:
                self._publish(self.pipeline.finish())
                self.has_finished = True
                self.state.end()
                return

    def _take(self) -> list[Block | None]:
        try:
            first = self._blocks.get(timeout=POLL_S)
        except queue.Empty:
            return []
        return [first, *(self._blocks.get_nowait() for _ in range(min(self._blocks.qsize(), MOST_AT_ONCE)))]

    def _process(self, block: Block) -> None:
        """Runs a block through the pipeline.

        The block is cut at each planned choice, so that this takes effect at the sample at which it was made.
        """
        while self._planned:
            wait_s = max(0.0, self._planned[0].time_s - self.pipeline.duration_s)
            counts = {channel: sample_at(wait_s, self.source.rates_hz[channel]) for channel in block}
            if any(len(block[channel]) < count for channel, count in counts.items()):
                break
            self._publish(self.pipeline.process({channel: block[channel][:count] for channel, count in counts.items()}))
            block = {channel: block[channel][count:] for channel, count in counts.items()}
            choice = self._planned.popleft()
            self._apply(Choice(choice.kind), choice.text)
        self._publish(self.pipeline.process(block, live=True))

    def _apply(self, kind: Choice, name: str) -> None:
        """Puts a choice into effect, and records it. A method that only a newer release knows changes nothing."""
        if kind is Choice.FILTER and name in CANCELLERS.names and name != self.pipeline.canceller:
            self.pipeline.use_canceller(name)
        elif kind is Choice.DETECTOR and name in DETECTORS.names and name != self.pipeline.detector:
            self.pipeline.use_detector(name)
        elif kind is Choice.ATRIAL and name in EXTRACTORS.names and name != self.pipeline.atrial:
            self.pipeline.use_atrial(name)
        elif kind is Choice.GUIDELINE:
            self.state.guideline = guideline_named(name)
        self._note(kind, name)

    def _note(self, kind: Choice, name: str) -> None:
        if self._recorder:
            self._recorder.note(Event(self.pipeline.cleaned_s, kind, name))

    def _publish(self, results: Results) -> None:
        self.state.add(results, self.pipeline.duration_s)
        for listener in self._listeners:
            listener(results)
        if self._recorder:
            for assessment in results.assessments:
                self._recorder.show(self.state.as_shown(assessment))


def _has_ended(thread: threading.Thread) -> bool:
    """Waits a short time for the thread, and returns whether it has ended."""
    if thread.is_alive():
        thread.join(STOP_WITHIN_S)
    return not thread.is_alive()


def _merged(blocks: list[Block]) -> Block:
    if len(blocks) == 1:
        return blocks[0]
    channels = {channel for block in blocks for channel in block}
    return {channel: np.concatenate([block[channel] for block in blocks if channel in block]) for channel in channels}
