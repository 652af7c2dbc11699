"""Decides whether files belong to one case and how they line up, and says so in a remark."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from devices.errors import InputError
from devices.files.joined import Joined, JoinedPart, clock_offset_s
from devices.hints import Hinted
from devices.recording import Recording, Request
from dsp.channels import CHANNELS

SAME_LENGTH_S = 1.0
MOST_NAMED = 5


class Unrelated(Exception):
    """Files that are not of one case, as far as can be told. The message says why."""


def several_recordings(path: Path, files: Sequence[Path], why: object) -> InputError:
    names = ", ".join(file.name for file in files[:MOST_NAMED])
    return InputError(path, f"it holds several recordings; open one of {names}. They are not joined, since {why}")


def join_channels(opened: Iterable[JoinedPart], request: Request) -> Recording:
    """Joins the files of a folder, if each has channels of its own and all were recorded together.

    Raises Unrelated as soon as that is plain, so that a folder of many cases is not read to its end.
    """
    parts: list[JoinedPart] = []
    for new in opened:
        for part in parts:
            if shared := [channel for channel in part.recording.rates_hz if channel in new.recording.rates_hz]:
                raise Unrelated(f"{part.name} and {new.name} both have the channel {CHANNELS[shared[0]].title}")
        parts.append(new)
    has_clocks = all(part.recording.started for part in parts)
    return Joined(_by_clocks(parts, request) if has_clocks else _side_by_side(parts, request))


def _by_clocks(parts: Sequence[JoinedPart], request: Request) -> list[JoinedPart]:
    offsets_s = [offset_by_clocks_s(parts[0].recording, part.recording) or 0.0 for part in parts]
    placed = [part._replace(offset_s=at_s - min(offsets_s)) for part, at_s in zip(parts, offsets_s, strict=True)]
    first, *later = placed = sorted(placed, key=lambda part: part.offset_s)
    for number, part in enumerate(later, 1):
        if part.offset_s >= max(before.stop_s for before in placed[:number]):
            raise Unrelated(f"by their clocks, {part.name} begins after {first.name} has ended")
    lags = ", and ".join(f"{part.name} begins {_lag_text(part.offset_s)} {first.name}" for part in later)
    _say_first(request, f"its files are joined by their clocks: {lags}")
    return placed


def _side_by_side(parts: Sequence[JoinedPart], request: Request) -> Sequence[JoinedPart]:
    """With no clock to go by, only their equal lengths show that they belong together."""
    lengths_s = [part.recording.duration_s for part in parts]
    if max(lengths_s) - min(lengths_s) > SAME_LENGTH_S:
        raise Unrelated("they differ in length and do not all say when they began; open one, and join the other to it")
    names = " and ".join(part.name for part in parts)
    _say_first(request, f"{names} are joined as if they began together, since they are equally long and share no clock")
    return parts


def offset_by_clocks_s(first: Recording, other: Recording) -> float | None:
    """How much later the other began; None unless both say when they did."""
    return clock_offset_s(first.started, other.started) if first.started and other.started else None


def join_beside(path: Path, first: Recording, others: Sequence[Recording], request: Request) -> Recording:
    """Adds the files that the request names. Time zero stays the first's, so its markers and corrections hold."""
    parts = [JoinedPart(path.name, first)]
    for (other_path, asked_s), other in zip(request.beside, others, strict=True):
        name = other_path.name
        offset_s = offset_by_clocks_s(first, other) if asked_s is None else asked_s
        if offset_s is None:
            words = f"it cannot be joined to {name} by their clocks, since {name if first.started else 'it'} has none"
            raise InputError(path, Hinted(words, "give {offset_s} in seconds"))
        how = "by their clocks" if asked_s is None else "by the offset that was set"
        part = JoinedPart(name, other, offset_s)
        if part.stop_s <= 0 or offset_s >= first.duration_s:
            words = f"{how}, {name} begins {_lag_text(offset_s)} it, so they share no moment"
            raise InputError(path, Hinted(words, "correct that with {offset_s}"))
        cut = ", and what it holds from before then is left out" if offset_s < 0 else ""
        _say_first(request, f"{name} is joined {how}: it begins {_lag_text(offset_s)} {path.name}{cut}")
        _remark_on_doubles(path, parts, part, request)
        parts.append(part)
    return Joined(parts)


def _remark_on_doubles(path: Path, parts: Sequence[JoinedPart], new: JoinedPart, request: Request) -> None:
    doubles = [c for c in new.recording.rates_hz if any(c in part.recording.rates_hz for part in parts)]
    titles = ", ".join(dict.fromkeys(CHANNELS[channel].title for channel in doubles))
    if len(doubles) == len(new.recording.rates_hz):
        raise InputError(path, f"{new.name} would add nothing, since the case has its channels already: {titles}")
    if doubles:
        request.remark(f"of {new.name}, these are left out, since the case has them already: {titles}")


def _say_first(request: Request, words: str) -> None:
    """A remark that goes before the others, since the screen has room for only a line of them."""
    request.notes.remarks.insert(0, words)


def _lag_text(offset_s: float) -> str:
    seconds = f"{abs(offset_s):.3f}".rstrip("0").rstrip(".")
    return "together with" if seconds == "0" else f"{seconds} s {'after' if offset_s > 0 else 'before'}"
