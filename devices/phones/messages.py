"""What a phone may send, and the limits on it."""

import json
import unicodedata
from http import HTTPStatus
from typing import Any, NamedTuple

import numpy as np

from dsp.signals import Samples

LARGEST_BYTES = 32_000
MOST_READINGS = 300  # in one message
LONGEST_NAME = 40
LONGEST_NOTE = 200
LARGEST_VALUES = (1e13, *[400.0] * 3, *[5000.0] * 3)  # of a reading: milliseconds, m/s², and degrees a second
JOINERS = "\u200c\u200d"  # which some scripts need, though they are invisible
BLANK_LETTERS = "\u115f\u1160\u2800\u3164\uffa0"  # which Unicode counts as letters or signs, and which show nothing


class Refused(Exception):
    """A request that is turned down, with words for whoever holds the phone."""

    def __init__(self, status: HTTPStatus, words: str) -> None:
        super().__init__(words)
        self.status = status


class Batch(NamedTuple):
    """Some readings, each a row of its time and six axes. The times of one `run` are on one clock."""

    run: str
    readings: Samples
    is_idle: bool = False  # no more are coming for now


class Order(NamedTuple):
    """One tap on the instructor's remote."""

    verb: str
    detail: str = ""


class Ticket(NamedTuple):
    """What makes an order act once or never: its identity, and when it was tapped, by the laptop's clock."""

    identity: str
    tapped_s: float


class PageReport(NamedTuple):
    """What a trainee's page says of itself."""

    is_placing: bool = False  # the phone is not yet on the chest, so it sends no readings
    has_motion: bool = True
    has_sound: bool = True


def fields_of(body: bytes) -> dict[str, Any]:
    try:
        fields = json.loads(body)
    except (ValueError, RecursionError):
        fields = None
    if not isinstance(fields, dict):
        raise Refused(HTTPStatus.BAD_REQUEST, "The message is not a JSON object.")
    return fields


def text_in(fields: dict[str, Any], key: str, longest: int) -> str:
    """A text field of a message, on one line, and without the characters that could disguise it."""
    text = fields.get(key) or ""
    if not isinstance(text, str) or len(text) > longest:
        raise Refused(HTTPStatus.BAD_REQUEST, f"The {key} must be text of at most {longest} letters.")
    hidden = ("Cc", "Cf", "Cs")
    kept = (one for one in " ".join(text.split()) if one in JOINERS or unicodedata.category(one) not in hidden)
    return unicodedata.normalize("NFC", "".join(kept)).strip(" " + JOINERS)


def name_in(fields: dict[str, Any]) -> str:
    """The name in a message; empty if nothing of it could be seen."""
    name = "".join(one for one in text_in(fields, "name", LONGEST_NAME) if one not in BLANK_LETTERS).strip()
    return name if any(unicodedata.category(one)[0] in "LNPS" for one in name) else ""


def report_of(fields: dict[str, Any]) -> PageReport:
    return PageReport(
        fields.get("placing") is True, fields.get("motion") is not False, fields.get("sound") is not False
    )


def ticket_of(fields: dict[str, Any]) -> Ticket | None:
    """An order's ticket. A program may leave it out, and its order is then taken as it comes."""
    if not (identity := text_in(fields, "id", LONGEST_NAME)):
        return None
    tapped_s = fields.get("at")
    if not (isinstance(tapped_s, int | float) and abs(tapped_s) < LARGEST_VALUES[0]):
        raise Refused(HTTPStatus.BAD_REQUEST, "An order with an id needs its time.")
    return Ticket(identity, float(tapped_s))


def batch_of(fields: dict[str, Any]) -> Batch:
    rows = fields.get("readings")
    if not isinstance(rows, list) or len(rows) > MOST_READINGS:
        raise Refused(HTTPStatus.BAD_REQUEST, f"A message holds a list of up to {MOST_READINGS} readings.")
    try:
        readings = np.array(rows, float).reshape(len(rows), len(LARGEST_VALUES))
    except (ValueError, TypeError, OverflowError) as error:
        raise Refused(HTTPStatus.BAD_REQUEST, "A reading is a time and six numbers.") from error
    if not (np.abs(readings) <= LARGEST_VALUES).all():  # which NaN fails too
        raise Refused(HTTPStatus.BAD_REQUEST, "A reading is beyond what a phone can measure.")
    return Batch(text_in(fields, "run", LONGEST_NAME), readings, fields.get("idle") is True)


def order_of(fields: dict[str, Any]) -> Order:
    return Order(text_in(fields, "verb", LONGEST_NAME), text_in(fields, "detail", LONGEST_NOTE))
