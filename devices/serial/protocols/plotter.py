"""Arduino's Serial Plotter: fields of `value` or `label:value`, between commas, spaces or tabs."""

import re
from collections.abc import Sequence

from devices.serial.protocols import Frame
from devices.serial.protocols._framing import NUMBER, TextLines
from devices.serial.variant import Variant

SEPARATORS = re.compile(r"[, \t]+")
PADDED_COLON = re.compile(r"[ \t]*:[ \t]*(?=[-+.\d])")  # between a label and its number
FIELD = re.compile(rf"(?:([^:]*):)?({NUMBER})", re.ASCII)


class Plotter(TextLines):
    """Parses the Serial Plotter's lines.

    A value goes by its label if the profile names that, and otherwise by its place: "1", "2" and so on.
    """

    def __init__(self, variants: Sequence[Variant]) -> None:
        super().__init__(variants)
        self._named = {field for signal in variants[0].channels.values() for field in signal.fields}
        self._header: list[str] = []
        self._count = 0

    def parse(self, line: str) -> Frame | None:
        texts = SEPARATORS.split(PADDED_COLON.sub(":", line).strip(", \t").lower())
        fields = [FIELD.fullmatch(text) for text in texts]
        # A line without numbers may be a header, which labels the bare values below it.
        if not any(fields) and self._named & (labels := {text.rstrip(":") for text in texts}):
            self._header = [text.rstrip(":") for text in texts] if len(labels) == len(texts) else []
            return None
        expected = self._count
        if all(fields):
            self._count = len(fields)
        if not all(fields) or len(fields) < expected:  # a cut line would put its values in the wrong places
            return Frame({}) if expected else None
        values = {}
        header = self._header if len(self._header) == len(fields) else [""] * len(fields)
        for place, (field, heading) in enumerate(zip(filter(None, fields), header, strict=True), 1):
            label = field[1] or heading
            values[label if label in self._named else str(place)] = float(field[2])
        return Frame(values)

    def encode(self, frame: Frame) -> bytes:
        return ",".join(f"{name}:{value:g}" for name, value in frame.values.items()).encode() + b"\r\n"


PROTOCOL = Plotter
