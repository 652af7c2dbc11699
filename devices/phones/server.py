"""The HTTPS server for phones. It listens from when it is made until it is closed, in a thread of its own."""

import asyncio
import errno
import logging
import os
import socket
import ssl
import sys
import threading
from contextlib import suppress
from typing import NamedTuple

from aiohttp import web
from aiohttp.http import HttpProcessingError

from devices.errors import InputError
from devices.phones.addresses import Address, own_hosts
from devices.phones.certificate import server_context
from devices.phones.roster import Roster
from devices.phones.routes import Routes

USUAL_PORT = 8443
MOST_STRANGERS = 80  # connections that have not yet shown a token, whether or not they have begun TLS
MOST_CONNECTIONS = 290  # that have shown one. A browser opens up to six, and Windows' selector takes 512.
OPEN_FILES = 1024
SHOW_TOKEN_WITHIN_S = 10.0
KEEP_ALIVE_S = 15.0
CLOSE_WITHIN_S = 0.3
ACCEPT_AGAIN_S = 0.05
LOOK_AT_NETWORK_S = 2.0

# What a client garbles is refused, and is no fault of ours to print.
LOG = logging.getLogger(__name__)
LOG.addFilter(lambda record: not (record.exc_info and isinstance(record.exc_info[1], HttpProcessingError)))

Connection = web.RequestHandler


class _Stranger(NamedTuple):
    handshake: asyncio.Task[None]
    deadline: asyncio.TimerHandle


class PhoneServer:
    """Serves a roster's phones at `address`, or else at this computer's likeliest one.

    Raises InputError if it cannot listen there.
    """

    def __init__(self, roster: Roster, address: Address | None = None) -> None:
        host, port = address or Address(own_hosts()[0])
        self.roster = roster
        shown_host = own_hosts()[0] if host == "0.0.0.0" else host
        context = server_context(shown_host)
        _allow_enough_files()
        listener = _listen(host, port)
        self.address = Address(shown_host, listener.getsockname()[1])
        self._strangers: dict[Connection, _Stranger] = {}  # the oldest first
        self.has_lost_its_address = False  # as when the laptop has joined another network
        # Windows' usual loop stops listening if one connection is reset as it is accepted (CPython issue 93821).
        self._loop = asyncio.SelectorEventLoop()
        self._closing = asyncio.Event()
        self._thread = threading.Thread(target=self._run, args=(listener, context), name="phones", daemon=True)
        self._thread.start()

    @property
    def place(self) -> str:
        return f"{self.address.host}:{self.address.port}"

    @property
    def link(self) -> str:
        return f"https://{self.place}/{self.roster.token}/"

    @property
    def remote_link(self) -> str:
        return f"https://{self.place}/{self.roster.remote_token}/"

    @property
    def tablet_link(self) -> str:
        return f"https://{self.place}/{self.roster.tablet.token}/"

    def close(self) -> None:
        if self._thread.is_alive():
            self._loop.call_soon_threadsafe(self._closing.set)
            self._thread.join()

    def _run(self, listener: socket.socket, context: ssl.SSLContext) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._serve(listener, context))

    async def _serve(self, listener: socket.socket, context: ssl.SSLContext) -> None:
        self._http = web.Server(
            Routes(self.roster, self._admit),
            access_log=None,
            logger=LOG,
            keepalive_timeout=KEEP_ALIVE_S,
            lingering_time=1.0,
            auto_decompress=False,
        )
        with listener:
            listener.setblocking(False)
            work = asyncio.gather(self._accept_all(listener, context), self._watch_network())
            await self._closing.wait()
            work.cancel()
            with suppress(asyncio.CancelledError):
                await work
        for mailbox in self.roster.mailboxes:
            mailbox.close()
        transports = [one.transport for one in self._http.connections if one.transport]
        self._http.pre_shutdown()
        await self._http.shutdown(CLOSE_WITHIN_S)
        for transport in transports:
            transport.abort()

    async def _watch_network(self) -> None:
        if self.address.is_loopback or self.address.host not in await asyncio.to_thread(own_hosts):
            return  # the user chose an address that we would not, so its absence says nothing
        while True:
            await asyncio.sleep(LOOK_AT_NETWORK_S)
            self.has_lost_its_address = self.address.host not in await asyncio.to_thread(own_hosts)

    async def _accept_all(self, listener: socket.socket, context: ssl.SSLContext) -> None:
        """Accepts connections itself, since asyncio's server gives no hold on one before its handshake is over.

        A newcomer pushes out the oldest stranger, so that idle connections cannot keep a phone out.
        """
        while True:
            try:
                accepted, _ = await self._loop.sock_accept(listener)
            except OSError:  # it was reset, or no file can be opened just now
                await asyncio.sleep(ACCEPT_AGAIN_S)
                continue
            if len(self._strangers) >= MOST_STRANGERS:
                self._drop(next(iter(self._strangers)))
            connection = self._http()
            self._strangers[connection] = _Stranger(
                self._loop.create_task(self._shake_hands(connection, accepted, context)),
                self._loop.call_later(SHOW_TOKEN_WITHIN_S, self._drop, connection),
            )
            await asyncio.sleep(0)  # so that the handshake owns its socket before it can be dropped

    async def _shake_hands(self, connection: Connection, accepted: socket.socket, context: ssl.SSLContext) -> None:
        with suppress(OSError):  # as from a browser whose user has not yet accepted the certificate
            await self._loop.connect_accepted_socket(
                lambda: connection, accepted, ssl=context, ssl_shutdown_timeout=1.0
            )

    def _admit(self, request: web.BaseRequest) -> None:
        if stranger := self._strangers.pop(request.protocol, None):
            stranger.deadline.cancel()
            if len(self._http.connections) > MOST_STRANGERS + MOST_CONNECTIONS:
                request.protocol.close()  # once it has had its answer

    def _drop(self, connection: Connection) -> None:
        stranger = self._strangers.pop(connection)
        stranger.deadline.cancel()
        stranger.handshake.cancel()
        if connection.transport:
            connection.transport.abort()


def _allow_enough_files() -> None:
    """Raises this process's limit on open files. macOS starts at 256, which a full class would pass."""
    if sys.platform != "win32":
        import resource

        allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        with suppress(ValueError):  # the system's own limit is lower
            if 0 <= allowed < OPEN_FILES:
                resource.setrlimit(resource.RLIMIT_NOFILE, (OPEN_FILES, most))


def _listen(host: str, port: int | None) -> socket.socket:
    try:
        return socket.create_server((host, USUAL_PORT if port is None else port))
    except OSError as error:
        if error.errno == errno.EADDRNOTAVAIL:
            raise InputError(host, f"it is not this computer's address; try {' or '.join(own_hosts())}") from error
        if port is None:
            return _listen(host, 0)
        raise InputError(f"{host}:{port}", f"cannot listen there: {os.strerror(error.errno or 0)}") from error
