"""cprscope's own sessions."""

from devices.sessions.reader import SessionRecording

FORMAT = SessionRecording
