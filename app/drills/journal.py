"""A running drill's clock, its log, and what its team was last told."""

import math
from collections import deque
from collections.abc import Callable

from app.resuscitation.situation import Discovery, News
from devices.events import Action, Deed, Event, EventKind


class Journal:
    """Every part of a drill writes here. Each of the `listeners` hears each event at once."""

    def __init__(self) -> None:
        self.time_s = 0.0
        self.events: deque[Event] = deque()  # until the session takes them
        self.listeners: list[Callable[[Event], None]] = []
        self.news: News | None = None
        self.news_about: Deed | Discovery | None = None
        self.news_s = -math.inf

    def log(self, event: Event) -> None:
        for listener in self.listeners:
            listener(event)
        self.events.append(event)

    def note(self, kind: EventKind, text: str) -> None:
        self.log(Event(round(self.time_s, 3), kind, str(text)))

    def deed(self, action: Action, detail: str = "") -> Deed:
        deed = Deed(self.time_s, action, str(detail))
        self.log(deed.as_event())
        return deed

    def tell(self, news: News | None, about: Deed | Discovery | None = None) -> None:
        self.news = news
        self.news_about = about
        self.news_s = self.time_s
