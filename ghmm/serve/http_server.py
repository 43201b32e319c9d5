"""Runs the application under uvicorn in this process, and stops it gracefully."""

import asyncio
import json
import logging
import signal
import socket
from types import FrameType

import uvicorn
from fastapi import FastAPI
from uvicorn.protocols.http.auto import AutoHTTPProtocol

from ghmm.serve.service import Service

FLUSH_SECONDS = 2  # after the grace period, for the last answers to reach their clients

_KEEP_ALIVE_SECONDS = 75  # above the 60 of common proxies, which otherwise reuse a connection just as it closes

_log = logging.getLogger("ghmm.serve")


class _JsonErrorProtocol(AutoHTTPProtocol):  # type: ignore[misc,valid-type]
    """uvicorn answers what is not HTTP by itself, and would do so in plain text."""

    def send_400_response(self, msg: str) -> None:
        body = json.dumps({"detail": "the request is not valid HTTP"})
        headers = f"content-type: application/json\r\ncontent-length: {len(body)}\r\nconnection: close"
        self.transport.write(f"HTTP/1.1 400 Bad Request\r\n{headers}\r\n\r\n{body}".encode())
        self.transport.close()


class HttpServer(uvicorn.Server):
    """Serves until SIGINT or SIGTERM. Requests then have `grace` seconds to finish, and the rest get status 503.

    `interrupted` tells afterwards whether SIGINT came.
    """

    def __init__(self, app: FastAPI, service: Service, grace: float) -> None:
        config = uvicorn.Config(
            app,
            http=_JsonErrorProtocol,
            ws="none",
            lifespan="off",
            log_level="error",  # its warnings are about clients' faults, with which anyone could fill the log
            access_log=False,
            proxy_headers=False,
            timeout_keep_alive=_KEEP_ALIVE_SECONDS,
        )
        super().__init__(config)
        self._service, self._grace = service, grace
        self.interrupted = False

    def catch_stop_signals(self) -> None:
        """Handles SIGINT and SIGTERM from now on, and not only once `run` has set up its event loop."""
        for signal_number in signal.SIGINT, signal.SIGTERM:
            signal.signal(signal_number, self.handle_exit)

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Unlike uvicorn's, it does not raise the signal again at the end. A second Ctrl-C ends the grace period."""
        if sig == signal.SIGINT:
            self.force_exit, self.interrupted = self.interrupted, True
        self.should_exit = True

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._service.stopping = True
        closing = asyncio.ensure_future(super().shutdown(sockets))
        deadline = asyncio.get_running_loop().time() + self._grace
        while not (closing.done() or self.force_exit) and asyncio.get_running_loop().time() < deadline:
            await asyncio.wait([closing], timeout=0.1)
        if unfinished := list(self.server_state.tasks):
            _log.warning("stopping: unfinished requests that get status 503: %d", len(unfinished))
            for task in unfinished:
                task.cancel()
        await asyncio.wait([closing, *unfinished], timeout=FLUSH_SECONDS)
