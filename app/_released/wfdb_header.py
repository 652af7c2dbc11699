"""The released check of a WFDB header's numbers. The reader now checks its numbers and dates together."""

from pathlib import Path

from devices.files.wfdb_header import holds_odd_number, with_segments


def has_odd_numbers(header: Path) -> bool:
    """Whether a rate or a gain, here or in a segment, has an E or a comma."""
    return any(map(holds_odd_number, with_segments(header)))
