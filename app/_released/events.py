"""`EventKind` as it was when the user's choices were kinds of event too."""

from collections.abc import Iterator

from devices.events import KINDS, Choice
from devices.events import EventKind as PresentKind


class _BothEnums(type):
    """A metaclass that joins today's two enums into one.

    It hands out their very members, so that `event.kind is EventKind.FILTER` still holds.
    """

    @property
    def __members__(cls) -> dict[str, PresentKind | Choice]:
        return {kind.name: kind for kind in cls}

    def __getattr__(cls, name: str) -> PresentKind | Choice:
        if name not in cls.__members__:
            raise AttributeError(name)
        return cls.__members__[name]

    def __getitem__(cls, name: str) -> PresentKind | Choice:
        return cls.__members__[name]

    def __iter__(cls) -> Iterator[PresentKind | Choice]:
        return iter(KINDS.values())

    def __len__(cls) -> int:
        return len(KINDS)

    def __instancecheck__(cls, instance: object) -> bool:
        return isinstance(instance, PresentKind | Choice)

    def __call__(
        cls,
        value: str,
        names: None = None,
        *,
        module: None = None,
        qualname: None = None,
        type: None = None,
        start: int = 1,
        boundary: None = None,
    ) -> PresentKind | Choice:
        """Returns the member with this `value`. The other arguments, which any enum takes, are ignored."""
        if value not in KINDS:
            raise ValueError(f"{value!r} is not a valid EventKind")
        return KINDS[value]


class EventKind(metaclass=_BothEnums):
    """Any kind of event, or any choice."""
