"""What the server answers. Each path begins with a token, and any other gets the same refusal."""

import asyncio
import html
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from http import HTTPStatus
from typing import Any

from aiohttp import web

import resources
from devices.phones import messages
from devices.phones.admission import Allowance, is_same
from devices.phones.mailbox import Mailbox
from devices.phones.messages import LARGEST_BYTES, LONGEST_NAME, PageReport, Refused
from devices.phones.partner import Partner
from devices.phones.roster import REMOVED, Phone, Roster
from devices.phones.tablet import Tablet

PAGES = resources.FOLDER / "phone"
TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; img-src data:; form-action 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}
TRAINEES_SCRIPTS = ("trainee.js", "name.js", "place.js", "states.js", "placing.js", "sender.js", "metronome.js")
ORDERING_SCRIPTS = ("orders.js", "controls.js", "dial.js")
OTHER_FILES = (
    *("too-old.js", "check.html", "check.js", "sensing.js"),
    *("partner.html", "partner.js", "sweep.js", *ORDERING_SCRIPTS),
)
REMOTES_SCRIPTS = ("remote.js", "steering.js", "checklist.js", "care.js", *ORDERING_SCRIPTS)
TABLETS_FILES = ("tablet.js", "tablet.css", "sweep.js", "care.js", *ORDERING_SCRIPTS)
BODY_WITHIN_S = 5.0
HEARTBEAT_S = 1.0
MOST_READERS = 3  # of one mailbox; a newer one pushes out the oldest, which is most likely dead
SEND_EVERY_MS = {False: 30, True: 130}  # for a lone phone, and in a class
UNKNOWN = "This link is not known, or has ended. Scan the code again."

Responder = Callable[[web.BaseRequest], Awaitable[web.StreamResponse]]


class Routes:
    """Answers each HTTP request by its token and its path. `admit` hears of each request that has shown a token."""

    def __init__(self, roster: Roster, admit: Callable[[web.BaseRequest], None]) -> None:
        self._roster = roster
        self._admit = admit
        self._newcomers = Allowance(roster.clock, per_s=400)  # a whole class may load the page at once
        self._remotes = Allowance(roster.clock)

    async def __call__(self, request: web.BaseRequest) -> web.StreamResponse:
        try:
            answer = self._route(request)
            self._admit(request)
            return await answer(request)
        except Refused as refusal:
            response = _refusal(refusal, as_a_page="text/html" in request.headers.get("Accept", ""))
            response.force_close()
            return response

    def _route(self, request: web.BaseRequest) -> Responder:
        token, _, rest = request.path.removeprefix("/").partition("/")
        wanted = f"{request.method} {rest}"
        answers: dict[str, Responder] = {}
        if is_same(token, self._roster.remote_token):
            self._remotes.spend()
            answers = _files_of("remote.html", *REMOTES_SCRIPTS) | {
                "GET views": partial(_stream, self._roster.clock, self._roster.remote_mailbox, lambda: True),
                "POST orders": partial(_take_order, self._roster),
            }
        elif is_same(token, (tablet := self._roster.tablet).token):
            tablet.allowance.spend()
            answers = _files_of("tablet.html", *TABLETS_FILES) | {
                "GET views": partial(_stream, self._roster.clock, tablet.mailbox, lambda: True),
                "POST orders": partial(_take_order, tablet),
            }
        elif not self._roster.is_trainees(token):
            raise Refused(HTTPStatus.FORBIDDEN, UNKNOWN)
        elif phone := self._roster.phone_with(key := request.query.get("key", "")):
            phone.allowance.spend()
            answers = {
                "GET views": partial(_stream, self._roster.clock, phone.mailbox, lambda: phone.key == key),
                "POST readings": partial(self._take_readings, phone),
                "GET place": partial(_json, {"name": phone.name, "isInADrill": phone.is_in_a_drill}),
            }
        elif partner := self._roster.partner_with(key):
            partner.allowance.spend()
            answers = {
                "GET views": partial(_stream, self._roster.clock, partner.mailbox, lambda: partner.key == key),
                "POST orders": partial(_take_order, partner),
                "POST here": partial(_hear, partner),
            }
        elif self._roster.was_removed(key):
            raise Refused(HTTPStatus.FORBIDDEN, REMOVED)
        else:
            self._newcomers.spend()
            asks_name = self._roster.places is not None and "named" not in request.query
            is_current = is_same(token, self._roster.token)
            answers = _files_of("name.html" if asks_name else "trainee.html", *TRAINEES_SCRIPTS, *OTHER_FILES) | {
                "POST join": partial(self._join, token),
                "GET names": partial(_json, list(self._roster.names) if is_current else []),
                "POST places": partial(self._list_places, is_current),
                "POST partner": partial(self._join_as_partner, token),
                "POST too-old": self._note_too_old,
            }
        if wanted not in answers:
            raise Refused(HTTPStatus.FORBIDDEN, UNKNOWN)
        return answers[wanted]

    async def _join(self, token: str, request: web.BaseRequest) -> web.Response:
        fields = await _fields_of(request)
        phone = self._roster.join(token, messages.name_in(fields), messages.text_in(fields, "key", LONGEST_NAME))
        is_new = not phone.motion.taken
        phone.page = PageReport(is_placing=is_new and messages.report_of(fields).is_placing)
        is_in_a_class = self._roster.places is not None
        joined = {
            "key": phone.key,
            "everyMs": SEND_EVERY_MS[is_in_a_class],
            "isNew": is_new,
            "isInAClass": is_in_a_class,
        }
        return web.json_response(joined, headers=HEADERS)

    async def _list_places(self, is_current: bool, request: web.BaseRequest) -> web.Response:
        key = messages.text_in(await _fields_of(request), "key", LONGEST_NAME)
        may_join = is_current or self._roster.partner_with(key)
        places = self._roster.places_for_partners(key) if may_join else []
        return await _json([{"place": one.place, "name": one.name} for one in places], request)

    async def _join_as_partner(self, token: str, request: web.BaseRequest) -> web.Response:
        fields = await _fields_of(request)
        place, key = (messages.text_in(fields, name, LONGEST_NAME) for name in ("place", "key"))
        return await _json({"key": self._roster.join_as_partner(token, place, key).key}, request)

    async def _note_too_old(self, request: web.BaseRequest) -> web.Response:
        self._roster.too_old_s = self._roster.clock()
        return web.Response(status=HTTPStatus.NO_CONTENT)

    async def _take_readings(self, phone: Phone, request: web.BaseRequest) -> web.Response:
        fields = await _fields_of(request)
        phone.motion.add(messages.batch_of(fields))
        phone.page = messages.report_of(fields)
        if phone.page.is_placing:
            phone.motion.await_anew()
        phone.heard_s = self._roster.clock()
        return web.Response(status=HTTPStatus.NO_CONTENT)


async def _take_order(taker: Roster | Partner | Tablet, request: web.BaseRequest) -> web.Response:
    fields = await _fields_of(request)
    taker.take_order(messages.order_of(fields), messages.ticket_of(fields))
    return web.Response(status=HTTPStatus.NO_CONTENT)


async def _hear(partner: Partner, request: web.BaseRequest) -> web.Response:
    partner.hear()
    return web.Response(status=HTTPStatus.NO_CONTENT)


def _files_of(page: str, *scripts: str) -> dict[str, Responder]:
    files = {f"GET {name}": name for name in (*scripts, "page.js", "page.css")} | {"GET ": page}
    return {wanted: partial(_file, name) for wanted, name in files.items()}


async def _file(name: str, request: web.BaseRequest) -> web.Response:
    text = (PAGES / name).read_text("utf-8")
    return web.Response(text=text, content_type=TYPES[name.rpartition(".")[2]], headers=HEADERS)


async def _json(content: object, request: web.BaseRequest) -> web.Response:
    return web.json_response(content, headers=HEADERS)


def _refusal(refusal: Refused, as_a_page: bool) -> web.Response:
    """The refusal in bare words, or else as a page. That carries its own style, since it has no token to fetch one."""
    if not as_a_page:
        return web.Response(status=refusal.status, text=str(refusal), headers=HEADERS)
    page = (PAGES / "refused.html").read_text("utf-8").replace("<!-- why -->", html.escape(str(refusal)))
    policy = {"Content-Security-Policy": "default-src 'none'; img-src data:; style-src 'unsafe-inline'"}
    return web.Response(status=refusal.status, text=page, content_type=TYPES["html"], headers=HEADERS | policy)


async def _fields_of(request: web.BaseRequest) -> dict[str, Any]:
    too_large = Refused(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, f"The limit is {LARGEST_BYTES // 1000} kB a message.")
    if (request.content_length or 0) > LARGEST_BYTES:
        raise too_large
    body = b""
    try:
        async with asyncio.timeout(BODY_WITHIN_S):
            while chunk := await request.content.read(LARGEST_BYTES + 1):
                body += chunk
                if len(body) > LARGEST_BYTES:
                    raise too_large
    except (OSError, web.RequestPayloadError) as error:  # a timeout is the first kind too
        raise Refused(HTTPStatus.REQUEST_TIMEOUT, "The message did not arrive whole.") from error
    return messages.fields_of(body)


async def _stream(
    clock: Callable[[], float], mailbox: Mailbox, is_allowed: Callable[[], bool], request: web.BaseRequest
) -> web.StreamResponse:
    """Streams a mailbox's views to a page as server-sent events.

    Safari is said to refuse a WebSocket under a certificate like ours. The view is repeated each second, so that a page
    can tell a quiet laptop from a lost one. Each event's id is the laptop's time, by which the remote dates its orders.
    """
    response = web.StreamResponse(headers=HEADERS | {"Content-Type": "text/event-stream"})
    news = asyncio.Event()
    wake = partial(asyncio.get_running_loop().call_soon_threadsafe, news.set)
    mailbox.readers = [*mailbox.readers[1 - MOST_READERS :], wake]
    try:
        with suppress(OSError):  # the phone has gone
            await response.prepare(request)
            while is_allowed() and wake in mailbox.readers:
                news.clear()
                is_last = mailbox.is_closed
                await response.write(f"retry: 500\nid: {clock():.3f}\ndata: {mailbox.text}\n\n".encode())
                if is_last:
                    break
                with suppress(TimeoutError):
                    await asyncio.wait_for(news.wait(), HEARTBEAT_S)
    finally:
        mailbox.readers = [one for one in mailbox.readers if one is not wake]
    return response
