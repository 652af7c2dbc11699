"""The ways in which a speaker can be opened, and a stream through one of them."""

from typing import Any, NamedTuple

from devices.audio.listing import MME, WASAPI, cut, preferred, speakers_of
from devices.audio.other_rate import Fill, OtherRate
from devices.audio.tones import AUDIO_RATE_HZ

MME_LATENCY_S = 0.12  # under 0.1, MME crackles on some devices, and reports no underflow


class Outlet(NamedTuple):
    """One way to play through a speaker."""

    device: int
    rate_hz: float = AUDIO_RATE_HZ
    interface: str = ""

    @property
    def takes_short_buffers(self) -> bool:
        return self.interface != MME


def outlets_to(name: str, sounddevice: Any) -> list[Outlet]:
    """The ways to the speaker of this name, the best first: WASAPI before MME, and our rate before its own."""
    offered, default = preferred(sounddevice)
    named = sorted((one for one in offered if one["name"] == name), key=lambda one: one["index"] != default)[:1]
    if named and named[0]["interface"] == WASAPI:
        spare = [one for one in speakers_of(sounddevice) if one["interface"] == MME and cut(one["name"]) == cut(name)]
        named += spare if len(spare) == 1 else []  # or the cut name could be another speaker's
    return [
        Outlet(speaker["index"], rate_hz, speaker["interface"])
        for speaker in named
        for rate_hz in dict.fromkeys((AUDIO_RATE_HZ, speaker["default_samplerate"]))
    ]


def open_stream(sounddevice: Any, outlet: Outlet, latency_s: float, fill: Fill) -> Any:
    """A mono stream, not yet started, which `fill` fills at our rate. Raises PortAudioError if it is refused."""
    return sounddevice.OutputStream(
        outlet.rate_hz,
        device=outlet.device,
        channels=1,
        dtype="float32",
        latency=latency_s if outlet.takes_short_buffers else max(latency_s, MME_LATENCY_S),
        callback=fill if outlet.rate_hz == AUDIO_RATE_HZ else OtherRate(fill, outlet.rate_hz),
        # Without it, WASAPI takes only the rate that Windows mixes at.
        extra_settings=sounddevice.WasapiSettings(auto_convert=True) if outlet.interface == WASAPI else None,
    )
