"""The smartwatch CSV of EgoEMS. Its rows all say `acc`, but those of one stamp come from different sensors."""

from pathlib import Path

import numpy as np

from devices.errors import InputError
from devices.files.channels import plain_name, recognise
from devices.files.table import TextTable
from devices.files.timing import regularise
from devices.recording import InMemory, Mount, Request
from devices.text import decode
from dsp.signals import GRAVITY_MM_S2

COLUMNS = ("swepochms", "valuexaxis", "valueyaxis", "valuezaxis")
GRAVITY_M_S2 = GRAVITY_MM_S2 / 1000


class SmartwatchRecording(InMemory):
    """The three axes of the watch's accelerometer, picked from among its other sensors' rows."""

    description = "smartwatch CSV"
    patterns = ("*.csv",)
    mount = Mount.WRIST

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        return all(column in plain_name(decode(start[:2000])) for column in COLUMNS)

    def __init__(self, path: Path, request: Request) -> None:
        table = TextTable(path)
        names = [plain_name(heading) for heading in table.headings]
        if not set(COLUMNS) <= set(names):
            raise InputError(path, "it lacks one of the columns sw_epoch_ms and value_X_Axis, Y and Z")
        chosen = recognise(path, table.headings, ["m/s2"] * len(names), request, signals=())
        # The stamps are in nanoseconds, whatever their heading says.
        numbers = [*map(names.index, COLUMNS), *(column.number for column in chosen.values())]
        stamps_ns, x, y, z, *values = table.read(numbers, request.progress).numbers
        # Rows of exactly 1 g are the watch's estimate of gravity. Of the others, each stamp's first is taken.
        not_gravity = np.flatnonzero(np.abs(np.linalg.norm([x, y, z], axis=0) - GRAVITY_M_S2) > 1e-4)
        rows = not_gravity[np.unique(stamps_ns[not_gravity], return_index=True)[1]]
        signals = [own[rows] * column.scale for own, column in zip(values, chosen.values(), strict=True)]
        even = regularise(path, (stamps_ns[rows] - stamps_ns[0]) / 1e9, signals, request.remark)
        self.hold({channel: (even.rate_hz, samples) for channel, samples in zip(chosen, even.columns, strict=True)})


FORMAT = SmartwatchRecording
