"""Lines of text in a layout that the profile gives, such as `Range: {depth}`."""

import math
import re
from collections.abc import Mapping, Sequence

from devices.serial.protocols import Frame
from devices.serial.protocols._framing import NUMBER, TextLines
from devices.serial.variant import Variant

PLACE = r"\{(\w+)\}"


def _pattern(layout: str) -> re.Pattern[str]:
    """A layout as a regular expression, with a named group for each {place}. Any spacing matches any other."""
    parts = re.split(PLACE, layout.strip().lower())
    parts[0::2] = (
        r"\s+" if text.isspace() else r"\s*".join(["", *map(re.escape, text.split()), ""]) for text in parts[0::2]
    )
    parts[1::2] = (f"(?P<{name}>{NUMBER})" for name in parts[1::2])
    return re.compile("".join(parts), re.IGNORECASE | re.ASCII)


def _is_typical(variant: Variant, values: Mapping[str, float]) -> bool:
    """Whether the variant names a typical range for its first channel, and these values lie in it."""
    signal = next(iter(variant.channels.values()))
    low, high = signal.typical
    return math.isfinite(high - low) and any(low <= values.get(field, math.nan) <= high for field in signal.fields)


class Lines(TextLines):
    """Matches each line against each variant's layout. Once one has fitted, a line that fits none is a lost sample."""

    def __init__(self, variants: Sequence[Variant]) -> None:
        super().__init__(variants)
        self._patterns = [_pattern(variant.line) for variant in variants]
        self._alike = [[n for n, other in enumerate(variants) if other.line == v.line] for v in variants]
        self._ignored = tuple(text for variant in variants for text in variant.ignore)
        self._lead_off = {text for variant in variants for text in variant.lead_off}
        self._last: int | None = None  # the variant that last fitted

    @classmethod
    def mistake_in(cls, variant: Variant) -> tuple[str, str] | None:
        places = re.findall(PLACE, variant.line.lower())
        if len(set(places)) < len(places) or not all(place.isidentifier() for place in places):
            return "line", "must give each {place} a name of its own, beginning with a letter"
        missing = [signal.fields[0] for signal in variant.channels.values() if not set(signal.fields) & set(places)]
        return ("line", f"must show where the number stands, as {{{missing[0]}}}") if missing else None

    def parse(self, line: str) -> Frame | None:
        for number, pattern in enumerate(self._patterns):
            if match := pattern.fullmatch(line):
                values = {name: float(text) for name, text in match.groupdict().items()}
                self._last = self._sender(number, values)
                return Frame(values, self._last)
        if line in self._lead_off:
            return Frame({}, self._last or 0, lead_off=True)
        return None if self._last is None or line.startswith(self._ignored) else Frame({}, self._last)

    def _sender(self, first: int, values: Mapping[str, float]) -> int:
        """The number of the variant that sent these values.

        Of variants with one layout the first is assumed, until a number comes that is typical of a later one.
        """
        alike = self._alike[first]
        sender = self._last if self._last in alike else first
        return next((n for n in alike if n > sender and _is_typical(self.variants[n], values)), sender)

    def encode(self, frame: Frame) -> bytes:
        layout = self.variants[frame.variant].line
        line = re.sub(PLACE, lambda place: f"{frame.values.get(place[1].lower(), 0):g}", layout)
        return line.encode() + b"\r\n"


PROTOCOL = Lines
