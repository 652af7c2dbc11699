"""The two threads behind the screen: one reads the source, the other runs the pipeline."""

import logging
import queue
import threading
from collections.abc import Callable, Sequence

import numpy as np

from app.monitor.state import LiveState
from devices.errors import InputError
from devices.source import Source
from dsp.pipeline import Pipeline, Results
from dsp.signals import Block

QUEUE_BLOCKS = 200
MOST_AT_ONCE = 20  # blocks merged when the worker has fallen behind
POLL_S = 0.05
STOP_WITHIN_S = 0.45  # for each thread

Listener = Callable[[Results], None]


def describe(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


class Engine:
    """Listeners hear each result in the worker thread, before the screen does."""

    def __init__(
        self, source: Source, pipeline: Pipeline, state: LiveState, listeners: Sequence[Listener] = ()
    ) -> None:
        self.source, self.pipeline, self.state = source, pipeline, state
        self.canceller, self.detector = pipeline.canceller, pipeline.detector  # set these to switch methods
        self._listeners = listeners
        self._blocks: queue.Queue[Block | None] = queue.Queue(QUEUE_BLOCKS)
        self._stopping = threading.Event()
        self._threads = [
            threading.Thread(target=self._guard, args=(job,), name=name, daemon=True)
            for name, job in (("device", self._read), ("dsp", self._work))
        ]

    @property
    def running(self) -> bool:
        return any(thread.is_alive() for thread in self._threads)

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        self._stopping.set()
        for thread in self._threads:
            if thread.is_alive():
                thread.join(STOP_WITHIN_S)

    def _guard(self, job: Callable[[], None]) -> None:
        try:
            job()
        except Exception as error:
            if not isinstance(error, InputError):
                logging.exception("The monitor has stopped")
            self.state.fail(describe(error))
            self._stopping.set()

    def _read(self) -> None:
        try:
            while not self._stopping.is_set():
                block = self.source.read()
                self._put(block)
                if block is None:
                    return
        finally:
            self.source.close()

    def _put(self, block: Block | None) -> None:
        """Waits for room rather than drop samples."""
        while not self._stopping.is_set():
            try:
                return self._blocks.put(block, timeout=POLL_S)
            except queue.Full:
                continue
        return None

    def _work(self) -> None:
        while not self._stopping.is_set():
            waiting = self._take()
            self._switch_methods()
            if blocks := [block for block in waiting if block is not None]:
                self._publish(self.pipeline.process(_merged(blocks)))
            if len(blocks) < len(waiting):
                self._publish(self.pipeline.finish())
                self.state.end()
                return

    def _take(self) -> list[Block | None]:
        try:
            first = self._blocks.get(timeout=POLL_S)
        except queue.Empty:
            return []
        return [first, *(self._blocks.get_nowait() for _ in range(min(self._blocks.qsize(), MOST_AT_ONCE)))]

    def _switch_methods(self) -> None:
        if self.canceller != self.pipeline.canceller:
            self.pipeline.use_canceller(self.canceller)
        if self.detector != self.pipeline.detector:
            self.pipeline.use_detector(self.detector)

    def _publish(self, results: Results) -> None:
        for listener in self._listeners:
            listener(results)
        self.state.add(results, self.pipeline.duration_s)


def _merged(blocks: list[Block]) -> Block:
    channels = {channel for block in blocks for channel in block}
    return {channel: np.concatenate([block[channel] for block in blocks if channel in block]) for channel in channels}
