"""Runs the application under uvicorn in this process, and stops it gracefully."""

import asyncio
import signal
import socket
from collections.abc import Callable
from types import FrameType

import uvicorn
from fastapi import FastAPI

from ghmm.serve.connections import Connection, Connections
from ghmm.serve.logs import log
from ghmm.serve.service import Service

FLUSH_SECONDS = 2  # after the grace period, for the last answers to reach their clients

_TICK_SECONDS = 0.25


class HttpServer(uvicorn.Server):
    """Serves until SIGINT or SIGTERM. Requests then have `grace` seconds to finish, and the rest get status 503.

    A connection is closed once its client has kept it waiting for `idle_timeout` seconds. `heartbeat` is called several
    times a second while the event loop runs. `interrupted` tells afterwards whether SIGINT came.
    """

    def __init__(self, app: FastAPI, service: Service, *, grace: float, idle_timeout: int) -> None:
        config = uvicorn.Config(
            app,
            http=Connection,
            ws="none",
            lifespan="off",
            log_config=None,
            log_level="error",  # its warnings are about clients' faults, with which anyone could fill the log
            access_log=False,
            proxy_headers=False,
            timeout_keep_alive=idle_timeout,
        )
        super().__init__(config)
        self._service, self._grace = service, grace
        self.interrupted = False
        self.heartbeat: Callable[[], None] = lambda: None

    def catch_stop_signals(self) -> None:
        """Handles SIGINT and SIGTERM from now on, and not only once `run` has set up its event loop."""
        for signal_number in signal.SIGINT, signal.SIGTERM:
            signal.signal(signal_number, self.handle_exit)

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Unlike uvicorn's, it does not raise the signal again at the end. A second Ctrl-C ends the grace period."""
        if sig == signal.SIGINT:
            if self.interrupted:
                self.force_exit = True
            self.interrupted = True
        self.should_exit = True

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets=[])  # they are accepted from here, and not by uvicorn
        connections = Connections(
            lambda: Connection(config=self.config, server_state=self.server_state, app_state={}),
            self.server_state.connections,
        )
        self._accepting = [asyncio.create_task(connections.accept(listener)) for listener in sockets or ()]
        self._tick(connections)

    def _tick(self, connections: Connections) -> None:
        asyncio.get_running_loop().call_later(_TICK_SECONDS, self._tick, connections)
        self.heartbeat()
        connections.close_idle(self.config.timeout_keep_alive)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._service.stopping = True
        for task in self._accepting:
            task.cancel()
        await asyncio.wait(self._accepting)
        closing = asyncio.ensure_future(super().shutdown(sockets))
        deadline = asyncio.get_running_loop().time() + self._grace
        while not (closing.done() or self.force_exit) and asyncio.get_running_loop().time() < deadline:
            await asyncio.wait([closing], timeout=0.1)
        if unfinished := list(self.server_state.tasks):
            log.warning("stopping: unfinished requests that get status 503: %d", len(unfinished))
            for task in unfinished:
                task.cancel()
        await asyncio.wait([closing, *unfinished], timeout=FLUSH_SECONDS)
