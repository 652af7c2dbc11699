"""The computer's audio outputs, by name. Run as a program, it prints them as they are now.

It imports little, since it is started again and again while a speaker is awaited.
"""

import json
from typing import Any, NamedTuple

WASAPI = "Windows WASAPI"
MME = "MME"
MME_LETTERS = 31  # at which Windows' oldest sound interface cuts a name

Speakers = list[dict[str, Any]]  # as sounddevice describes them


class Listing(NamedTuple):
    """The names of the outputs, each once, and that of the default one."""

    names: tuple[str, ...] = ()
    default: str = ""

    def name_for(self, chosen: str) -> str:
        """The output that plays when this one is chosen. A saved setting may hold a name as MME cuts it."""
        if chosen in self.names:
            return chosen
        return next((name for name in self.names if cut(name) == chosen.rstrip()), self.default)


def cut(name: str) -> str:
    return name[:MME_LETTERS].rstrip()


def speakers_of(sounddevice: Any) -> Speakers:
    """Every output, with the name of its sound interface. Windows lists a speaker under each of them."""
    interfaces = sounddevice.query_hostapis()
    return [
        device | {"interface": interfaces[device["hostapi"]]["name"]}
        for device in sounddevice.query_devices()
        if device["max_output_channels"]
    ]


def preferred(sounddevice: Any) -> tuple[Speakers, int]:
    """The outputs that are offered to the user, and the default one's number."""
    speakers = speakers_of(sounddevice)
    for interface in (WASAPI, MME):
        if own := [speaker for speaker in speakers if speaker["interface"] == interface]:
            return own, sounddevice.query_hostapis()[own[0]["hostapi"]]["default_output_device"]
    return speakers, sounddevice.default.device[1]


def listing_of(sounddevice: Any) -> Listing:
    """The outputs as they were when PortAudio started."""
    speakers, default = preferred(sounddevice)
    names = {speaker["index"]: speaker["name"] for speaker in speakers}
    return Listing(tuple(dict.fromkeys(names.values())), names.get(default, ""))


if __name__ == "__main__":
    import sounddevice

    print(json.dumps(listing_of(sounddevice)))
