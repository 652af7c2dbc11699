"""What the screen says of a recording that it plays, and of a poor sensor."""

from devices.hints import without_hint
from devices.recording import Mount, Recording
from devices.slow_sensor import slow_sensor_hz

UNMEASURABLE = "The sensor moves, but no compression can be measured: fix it firmly"
ROUGH_DEPTH = {
    Mount.WRIST: "Depth from a wrist is only a rough guide",
    Mount.PHONE: "Depth from a phone is only a rough guide",
}


def slow_sensor_warning(rate_hz: float | None) -> str:
    """Empty unless there is a slow sensor."""
    return f"At {rate_hz:.0f} readings a second, depth is only a rough guide" if rate_hz else ""


def recording_warnings(recording: Recording) -> list[str]:
    """What was lost or guessed in reading a recording, and whether its depth is rough."""
    remarks = [f"This file: {'; '.join(map(without_hint, recording.remarks))}"] if recording.remarks else []
    rough = ROUGH_DEPTH[recording.mount] if recording.mount else slow_sensor_warning(slow_sensor_hz(recording))
    return [*remarks, rough] if rough else remarks
