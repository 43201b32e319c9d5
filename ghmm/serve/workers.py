"""Several worker processes on one port, under a supervisor that reloads, replaces and stops them.

Workers are forked after the models are loaded, so they share the tables. On a reload the supervisor alone reads and
checks the user's files. It saves the result in temporary files, which every worker maps into memory: they all get the
same models, still share one copy, and keep their connections.

Each worker's event loop sets a flag in shared memory, which the supervisor clears. One that stops doing so is killed.
"""

import contextlib
import mmap
import multiprocessing
import signal
import socket
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, NoReturn

from ghmm.corrector import Corrector
from ghmm.errors import GhmmError
from ghmm.model.sharing import map_shared, write_shared
from ghmm.serve.http_server import FLUSH_SECONDS, HttpServer
from ghmm.serve.logs import log
from ghmm.serve.reloading import ModelSource, ReloadRequests, cause_of, reload, warmed_up
from ghmm.serve.served_model import ServedModel
from ghmm.serve.service import Service

_MIN_SECONDS_BETWEEN_STARTS = 1  # of one worker, so that one that dies at once cannot take up a whole core
_WATCH_SECONDS = 0.5


class _Terminated(BaseException):
    """SIGTERM reached the supervisor. Like KeyboardInterrupt, it also ends a reload that is under way."""


@dataclass
class _Worker:
    process: BaseProcess
    pipe: Connection
    started: float
    silent_seconds: float = 0


class Supervisor:
    """Keeps a worker on each of `listeners`, and replaces one that is silent for `timeout` seconds.

    `make_server` is called in the worker.
    """

    def __init__(
        self,
        service: Service,
        source: ModelSource,
        listeners: list[socket.socket],
        make_server: Callable[[], HttpServer],
        *,
        timeout: int,
    ) -> None:
        self._service, self._source, self._listeners, self._make_server = service, source, listeners, make_server
        self._workers: dict[int, _Worker] = {}
        self._timeout = timeout
        self._heartbeats = mmap.mmap(-1, len(listeners))
        self._last_watched = time.monotonic()

    def run(self, reload_requests: ReloadRequests, grace: float, on_start: Callable[[], None]) -> None:
        """Returns after SIGTERM, or raises KeyboardInterrupt, once the workers have stopped."""
        signal.signal(signal.SIGTERM, _raise_terminated)
        try:
            for number in range(len(self._listeners)):
                self._start(number)
            on_start()
            while True:
                watched: list[Any] = [reload_requests, *(worker.process.sentinel for worker in self._workers.values())]
                if reload_requests in self._wait(watched):
                    reload_requests.wait()
                    reload(self._service, self._source, share=self._share)
                self._replace_dead_workers()
        except _Terminated:
            pass
        finally:
            self._stop(grace)

    def _start(self, number: int) -> None:
        context = multiprocessing.get_context("fork")
        ours, theirs = context.Pipe()
        process = context.Process(target=self._be_worker, args=(number, theirs, ours))
        # Blocked until the worker has handlers of its own, and the supervisor has it on its list.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGTERM])
        try:
            process.start()
            self._workers[number] = _Worker(process, ours, time.monotonic())
        finally:
            theirs.close()
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT, signal.SIGTERM])

    def _replace_dead_workers(self) -> None:
        for number, worker in list(self._workers.items()):
            if (status := worker.process.exitcode) is not None:
                log.error("worker %s ended with status %d; starting another", worker.process.pid, status)
                self._service.metrics.add("worker_restarts")
                time.sleep(max(0, worker.started + _MIN_SECONDS_BETWEEN_STARTS - time.monotonic()))
                worker.pipe.close()
                self._start(number)

    def _wait(self, watched: list[Any]) -> list[Any]:
        """Those of `watched` that are ready within a moment. Hung workers are killed, so no wait on one lasts."""
        ready: list[Any] = wait(watched, _WATCH_SECONDS)
        now = time.monotonic()
        # Time in which the supervisor did not run either, as after Ctrl-Z, is not held against the workers.
        elapsed, self._last_watched = min(now - self._last_watched, 2 * _WATCH_SECONDS), now
        for number, worker in self._workers.items():
            worker.silent_seconds = 0 if self._heartbeats[number] else worker.silent_seconds + elapsed
            self._heartbeats[number] = 0
            if worker.silent_seconds >= self._timeout and worker.process.is_alive():
                log.error("worker %s has not responded for %d seconds; killing it", worker.process.pid, self._timeout)
                worker.process.kill()
                worker.silent_seconds = 0
        return ready

    def _share(self, models: list[ServedModel]) -> list[ServedModel]:
        """Has every worker open `models`, and then switch to them if all of the workers could."""
        checksums = [model.checksum for model in models]
        with tempfile.TemporaryDirectory(prefix="ghmm-") as folder:
            write_shared([model.corrector.model for model in models], Path(folder))
            shared = self._open_shared(Path(folder), checksums)
            faults = [fault for fault in self._ask_workers((Path(folder), checksums)) if fault]
        should_switch = not faults
        self._ask_workers(should_switch)
        if faults:
            raise GhmmError(faults[0])
        return shared

    def _open_shared(self, folder: Path, checksums: list[str | None]) -> list[ServedModel]:
        plugins = self._source.load_plugins()
        return [
            ServedModel(warmed_up(Corrector(model, plugins)), name, checksum)
            for model, name, checksum in zip(map_shared(folder), self._source.locations, checksums, strict=True)
        ]

    def _ask_workers(self, message: object) -> list[str | None]:
        """The replies. A dead or hung worker gives none: its replacement will be forked with the right models."""
        replies = []
        pending = [worker.pipe for worker in self._workers.values()]
        for pipe in pending:
            with contextlib.suppress(OSError):
                pipe.send(message)
        while pending:
            for pipe in self._wait(pending):
                pending.remove(pipe)
                with contextlib.suppress(OSError, EOFError):
                    replies.append(pipe.recv())
        return replies

    def _stop(self, grace: float) -> None:
        for signal_number in signal.SIGINT, signal.SIGTERM:
            signal.signal(signal_number, signal.SIG_IGN)
        for listener in self._listeners:
            listener.close()
        processes = [worker.process for worker in self._workers.values()]
        for process in processes:
            process.terminate()
        deadline = time.monotonic() + grace + FLUSH_SECONDS + 1
        while (running := [process for process in processes if process.is_alive()]) and time.monotonic() < deadline:
            self._wait([process.sentinel for process in running])
        for process in running:
            process.kill()

    # The rest runs in a worker.

    def _be_worker(self, number: int, pipe: Connection, supervisors_end: Connection) -> None:
        listener = self._listeners[number]
        for inherited_pipe in supervisors_end, *(worker.pipe for worker in self._workers.values()):
            inherited_pipe.close()
        for other in self._listeners:
            if other is not listener:
                other.close()
        self._service.metrics.become_worker(number)
        server = self._make_server()
        server.heartbeat = partial(self._beat, number)
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
        server.catch_stop_signals()
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT, signal.SIGTERM])
        threading.Thread(target=self._obey_supervisor, args=(pipe, server), daemon=True).start()
        server.run([listener])

    def _beat(self, number: int) -> None:
        self._heartbeats[number] = 1

    def _obey_supervisor(self, pipe: Connection, server: HttpServer) -> None:
        try:
            while True:
                self._take_new_models(pipe)
        except (EOFError, OSError):  # the supervisor was killed
            server.should_exit = True

    def _take_new_models(self, pipe: Connection) -> None:
        """A worker's side of `_share`. It replies to each of the two messages."""
        folder, checksums = pipe.recv()
        models, fault = None, None
        try:
            models = self._open_shared(folder, checksums)
        except Exception as error:
            fault = cause_of(error)
        pipe.send(fault)
        should_switch = pipe.recv()
        if should_switch and models:
            self._service.switch_to(models)
        pipe.send(None)


def _raise_terminated(*_: object) -> NoReturn:
    raise _Terminated
