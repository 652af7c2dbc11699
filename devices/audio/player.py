"""The process that makes the sound. It answers each message from a `Speaker` with a report, until the pipe closes."""

import contextlib
import gc
import os
import pickle
import signal

from devices.audio.mixer import Mixer
from devices.audio.output import Output


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the window's to answer
    messages = os.fdopen(0, "rb")
    reports = os.fdopen(os.dup(1), "wb")
    silence = os.open(os.devnull, os.O_WRONLY)
    for stream in (1, 2):  # ALSA and JACK chatter there
        os.dup2(silence, stream)
    gc.freeze()  # keeps garbage collections short, so that they cause no dropout
    mixer = Mixer()
    output = None
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            name, is_choosing, orders = pickle.load(messages)
            output = output or Output(mixer, name)
            mixer.obey(output.express.take_tones(orders))
            output.name = name
            output.is_choosing = is_choosing
            pickle.dump(output.report, reports)
            reports.flush()
    os._exit(0)  # PortAudio can take seconds to close


if __name__ == "__main__":
    main()
