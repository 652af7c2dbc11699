"""A stand-in for sounddevice on Windows, which lists each speaker under four interfaces."""

from types import SimpleNamespace

WHOLE = (
    "Speakers (Realtek High Definition Audio)",
    "Headset",
    *(f"Monitor (NVIDIA High Definition {n})" for n in "12"),
)
INTERFACES = {
    "MME": ["Microsoft Sound Mapper - Output", *(name[:31] for name in WHOLE)],
    "Windows DirectSound": ["Primary Sound Driver", *WHOLE],
    "Windows WASAPI": WHOLE,
    "Windows WDM-KS": ["Speakers (Realtek HD Audio output)"],
}


class WindowsSound:
    PortAudioError = OSError
    WasapiSettings = dict
    default = SimpleNamespace(device=(-1, 2))

    def __init__(self, refuses=""):
        self.playing = []
        self._refuses = refuses

    def query_hostapis(self):
        defaults = (2, 5, 11, 14)  # the headset
        return [{"name": name, "default_output_device": n} for name, n in zip(INTERFACES, defaults, strict=True)]

    def query_devices(self):
        listed = [(number, name) for number, names in enumerate(INTERFACES.values()) for name in names]
        alike = {"max_output_channels": 2, "default_samplerate": 44_100.0}
        return [alike | {"index": n, "hostapi": h, "name": name} for n, (h, name) in enumerate(listed)]

    def OutputStream(self, rate_hz, device, latency, extra_settings, **_):
        interface = list(INTERFACES)[self.query_devices()[device]["hostapi"]]

        def start():
            if interface == self._refuses:
                raise OSError("Unanticipated host error")
            self.playing.append([interface, rate_hz, extra_settings, latency])

        return SimpleNamespace(start=start, close=lambda: None, active=True)
