"""The sources that the monitor can be opened on."""

from pathlib import Path

from devices.errors import InputError
from devices.files import open_recording
from devices.files.recording import RecordingFeed
from devices.simulator.demo import Demo
from devices.source import Paced, Source


def demo_source() -> Source:
    return Paced("Demo: simulated patient", Demo())


def replay_source(path: Path, speed: float = 1.0, start_s: float = 0.0) -> Source:
    recording = open_recording(path)
    if start_s >= recording.duration_s:
        raise InputError(path, f"it lasts {recording.duration_s:g} s, so it cannot start at {start_s:g} s")
    return Paced(f"Replay: {path.stem}", RecordingFeed(recording, start_s), speed)
