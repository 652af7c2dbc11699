"""One metronome for a whole class, from the laptop, since a room of phones ticks out of step."""

from collections.abc import Sequence

from app.control.seat import Seat
from devices.audio.speaker import Speaker


class RoomMetronome:
    """Ticks while any trainee's patient calls for it. It opens the sound's output only once it is wanted."""

    def __init__(self, output: str) -> None:
        self.speaker: Speaker | None = None
        self._output = output

    def follow(self, seats: Sequence[Seat], is_wanted: bool) -> None:
        ticking = (seat for seat in seats if seat.drills.running and seat.session.sounds.metronome_per_min)
        if is_wanted and (seat := next(ticking, None)):
            self.speaker = self.speaker or Speaker(self._output)
            self.speaker.volumes = seat.sound_queue.volumes
            self.speaker.metronome_per_min = seat.session.sounds.metronome_per_min
        elif self.speaker:
            self.speaker.metronome_per_min = None

    def close(self) -> None:
        if self.speaker:
            self.speaker.close()
