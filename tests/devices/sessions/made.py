"""A recorder that saves only when it is told to."""

from devices.sessions.recorder import Recorder
from dsp.signals import Channel

RATES_HZ = {Channel.ECG: 250, Channel.DEPTH: 50}


def recorder_at(path, **facts):
    return Recorder(path, RATES_HZ, facts, saves_by_itself=False)
