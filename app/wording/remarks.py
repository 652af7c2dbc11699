"""What the screen says of a recording that it plays."""

from devices.hints import without_hint
from devices.recording import Mount, Recording

ROUGH_DEPTH = {
    Mount.WRIST: "Depth from a wrist is only a rough guide",
    Mount.PHONE: "Depth from a phone is only a rough guide",
}


def recording_warnings(recording: Recording) -> list[str]:
    """What was lost or guessed in reading a recording, and whether its depth is rough."""
    remarks = [f"This file: {'; '.join(map(without_hint, recording.remarks))}"] if recording.remarks else []
    return [*remarks, ROUGH_DEPTH[recording.mount]] if recording.mount else remarks
