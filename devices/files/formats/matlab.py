"""MATLAB files up to version 7: vectors or a matrix with a rate or a time, and the exports of BIOPAC and LabChart."""

from pathlib import Path

import numpy as np

from devices.errors import InputError
from devices.files.channels import recognise
from devices.files.matlab_times import is_time
from devices.files.matlab_timing import MatlabTiming
from devices.files.matlab_variables import MatlabVariables
from devices.files.matlab_vectors import vectors_in
from devices.files.motion import conventional
from devices.recording import InMemory, Request, known_start
from dsp.compressions.tracker import sensor_channels
from dsp.signals import Channel, Samples


class MatlabRecording(InMemory):
    """The long vectors of a MATLAB file, at any depth of structs. Each finds its rate and unit in the nearest one."""

    description = "MATLAB"
    patterns = ("*.mat",)

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        is_old = path.suffix.lower() == ".mat" and 0 in start[:4]  # version 4 has no mark
        return (start.startswith(b"MATLAB 5") or is_old) and not path.with_suffix(".hea").is_file()

    def __init__(self, path: Path, request: Request) -> None:
        variables = MatlabVariables(path)
        found = vectors_in(variables, request)
        times, vectors = [one for one in found if is_time(one)], [one for one in found if not is_time(one)]
        if not vectors and request.notes.remarks:  # which say why, and would go unheard
            raise InputError(path, request.notes.remarks[-1])
        columns = recognise(path, [one.name for one in vectors], [one.unit for one in vectors], request)
        chosen = {channel: vectors[column.number] for channel, column in columns.items()}
        timed = MatlabTiming(path, variables, times, request).timed(chosen)
        if sensor_channels(chosen) and not sensor_channels(timed):
            raise InputError(path, "its signals differ in length, and it does not give the sampling rate of each")
        together: dict[tuple[float, float], dict[Channel, Samples]] = {}
        for channel, one in timed.items():
            together.setdefault((one.rate_hz, one.start_s or 0.0), {})[channel] = one.samples * columns[channel].scale
        self.hold_segments(
            path,
            {
                channel: (rate_hz, [(start_s, samples)])
                for (rate_hz, start_s), signals in together.items()
                for channel, samples in conventional(_equally_long(signals), rate_hz).items()
            },
        )
        starts = (known_start(one.started, self.origin_s - (one.start_s or 0.0)) for one in timed.values())
        self.started = next(filter(None, starts), None)


def _equally_long(signals: dict[Channel, Samples]) -> dict[Channel, Samples]:
    longest = max(map(len, signals.values()))
    return {c: np.pad(x, (0, longest - len(x)), constant_values=np.nan) for c, x in signals.items()}


FORMAT = MatlabRecording
