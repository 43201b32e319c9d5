"""Accepts connections, and closes those whose clients keep the server waiting.

uvicorn times only the silence after an answer, and asyncio accepts until no file descriptor is left.
"""

import asyncio
import json
import math
import socket
import sys
import time
from collections.abc import Callable
from typing import Any

from uvicorn.protocols.http.auto import AutoHTTPProtocol

from ghmm.serve.logs import log

_BACKLOG = 2048
_SPARE_DESCRIPTORS = 32  # for the process's own files, such as those of a reload
_MIN_WAIT_SECONDS = 0.25  # a client that has been silent for less is never closed to make room
_CLOSED_AT_ONCE = 0.1  # the share of the connections closed to make room, so that they are not sorted for each new one
_RETRY_SECONDS = 0.02
_SECONDS_BETWEEN_WARNINGS = 60


class Connection(AutoHTTPProtocol):  # type: ignore[misc,valid-type]
    """uvicorn's protocol. `waiting_since` is when it opened, last finished an answer or last had part of one read."""

    waiting_since = math.inf
    _unsent_bytes = 0

    def connection_made(self, transport: asyncio.Transport) -> None:
        self.waiting_since = time.monotonic()
        super().connection_made(transport)

    def on_response_complete(self) -> None:
        self.waiting_since = time.monotonic()
        super().on_response_complete()

    def awaits_client(self, *, or_body: bool) -> bool:
        """Whether the client has yet to send a request's headers, or to read its answer; or else to send a body."""
        if self.cycle is None or self.cycle.response_complete or self.transport.get_write_buffer_size():
            return True
        return or_body and bool(self.cycle.more_body)

    def note_progress(self, now: float) -> None:
        """A client that is still reading its answer is not idle."""
        if (unsent := self.transport.get_write_buffer_size()) != self._unsent_bytes:
            self._unsent_bytes, self.waiting_since = unsent, now

    def send_400_response(self, msg: str) -> None:
        """uvicorn answers what is not HTTP by itself, and would do so in plain text."""
        body = json.dumps({"detail": "the request is not valid HTTP"})
        headers = f"content-type: application/json\r\ncontent-length: {len(body)}\r\nconnection: close"
        self.transport.write(f"HTTP/1.1 400 Bad Request\r\n{headers}\r\n\r\n{body}".encode())
        self.transport.close()


class Connections:
    """The connections of one process. Each that `make_connection` makes adds itself to `open_connections`."""

    def __init__(self, make_connection: Callable[[], Connection], open_connections: set[Any]) -> None:
        self._make_connection, self._open = make_connection, open_connections
        self._opening: set[asyncio.Task[None]] = set()
        self._capacity = _capacity()
        self._last_warning = -math.inf

    async def accept(self, listener: socket.socket) -> None:
        """Accepts until it is cancelled. When there is no room, the clients that have been silent longest make way."""
        listener.setblocking(False)
        listener.listen(_BACKLOG)
        loop = asyncio.get_running_loop()
        try:
            while True:
                if len(self._open) + len(self._opening) >= self._capacity:
                    await self._make_room(f"{self._capacity} connections are open, the most that `ulimit -n` allows")
                    continue
                try:
                    client, _ = await loop.sock_accept(listener)
                except ConnectionError:  # the client has already left
                    continue
                except OSError as error:
                    await self._make_room(f"cannot accept a connection: {error.strerror}")
                    continue
                self._opening.add(task := loop.create_task(self._open_connection(client)))
                task.add_done_callback(self._opening.discard)
        finally:
            await asyncio.gather(*self._opening)

    def close_idle(self, seconds: float) -> None:
        """Closes the connections that have waited for `seconds`. A body has a time limit of its own."""
        now = time.monotonic()
        for connection in list(self._open):
            connection.note_progress(now)
            if now - connection.waiting_since >= seconds and connection.awaits_client(or_body=False):
                connection.transport.abort()

    async def _open_connection(self, client: socket.socket) -> None:
        try:
            await asyncio.get_running_loop().connect_accepted_socket(self._make_connection, client)
        except OSError:
            client.close()

    async def _make_room(self, cause: str) -> None:
        now = time.monotonic()
        if now - self._last_warning >= _SECONDS_BETWEEN_WARNINGS:
            self._last_warning = now
            log.warning("%s; closing those that have been idle longest", cause)
        waiting = [connection for connection in self._open if connection.awaits_client(or_body=True)]
        waiting.sort(key=lambda connection: connection.waiting_since)
        for connection in waiting[: math.ceil(_CLOSED_AT_ONCE * len(self._open))]:
            if now - connection.waiting_since >= _MIN_WAIT_SECONDS:
                connection.transport.abort()
        await asyncio.sleep(_RETRY_SECONDS)


def _capacity() -> int:
    """How many connections this process has file descriptors for."""
    if sys.platform == "win32":
        return sys.maxsize
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    return sys.maxsize if limit == resource.RLIM_INFINITY else max(limit - _SPARE_DESCRIPTORS, limit // 2)
