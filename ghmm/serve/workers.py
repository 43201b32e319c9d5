"""Several worker processes on one port, under a supervisor that reloads, replaces and stops them.

Workers are forked after the model is loaded, so they share its tables. On a reload the supervisor alone reads and
checks the user's files. It saves the result as a temporary model file, which every worker maps into memory: they all
get the same model, still share one copy, and keep their connections.
"""

import contextlib
import logging
import multiprocessing
import signal
import socket
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, NoReturn

from ghmm.corrector import Corrector
from ghmm.errors import GhmmError
from ghmm.model.file import read_model
from ghmm.serve.http_server import FLUSH_SECONDS, HttpServer
from ghmm.serve.reloading import ModelSource, ReloadRequests, cause_of, reload, warmed_up
from ghmm.serve.served_model import ServedModel
from ghmm.serve.service import Service

_MIN_SECONDS_BETWEEN_STARTS = 1  # of one worker, so that one that dies at once cannot take up a whole core

_log = logging.getLogger("ghmm.serve")


class _Terminated(BaseException):
    """SIGTERM reached the supervisor. Like KeyboardInterrupt, it also ends a reload that is under way."""


@dataclass
class _Worker:
    process: BaseProcess
    pipe: Connection
    started: float


class Supervisor:
    """Keeps a worker on each of `listeners`. `make_server` is called in the worker."""

    def __init__(
        self,
        service: Service,
        source: ModelSource,
        listeners: list[socket.socket],
        make_server: Callable[[], HttpServer],
    ) -> None:
        self._service, self._source, self._listeners, self._make_server = service, source, listeners, make_server
        self._workers: dict[int, _Worker] = {}

    def run(self, reload_requests: ReloadRequests, grace: float, on_start: Callable[[], None]) -> None:
        """Returns after SIGTERM, or raises KeyboardInterrupt, once the workers have stopped."""
        signal.signal(signal.SIGTERM, _raise_terminated)
        try:
            for number in range(len(self._listeners)):
                self._start(number)
            on_start()
            while True:
                watched: list[Any] = [reload_requests, *(worker.process.sentinel for worker in self._workers.values())]
                ready: list[Any] = wait(watched)
                if reload_requests in ready:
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
                _log.error("worker %s ended with status %d; starting another", worker.process.pid, status)
                self._service.metrics.add("worker_restarts")
                time.sleep(max(0, worker.started + _MIN_SECONDS_BETWEEN_STARTS - time.monotonic()))
                worker.pipe.close()
                self._start(number)

    def _share(self, model: ServedModel) -> ServedModel:
        """Has every worker open `model`, and then switch to it if all of them could."""
        with tempfile.TemporaryDirectory(prefix="ghmm-") as folder:
            path = Path(folder, "model.ghmm")
            model.corrector.save(path)
            shared = self._open_shared(path, model.name, model.checksum)
            faults = [fault for fault in self._ask_workers((path, model.name, model.checksum)) if fault]
        self._ask_workers(not faults)
        if faults:
            raise GhmmError(faults[0])
        return shared

    def _open_shared(self, path: Path, name: str | None, checksum: str | None) -> ServedModel:
        corrector = Corrector(read_model(path, trusted=True), self._source.load_plugins())
        return ServedModel(warmed_up(corrector), name, checksum)

    def _ask_workers(self, message: object) -> list[str | None]:
        """The replies. A dead worker gives none: its replacement will be forked with the right model."""
        replies = []
        for worker in self._workers.values():
            with contextlib.suppress(OSError):
                worker.pipe.send(message)
        for worker in self._workers.values():
            with contextlib.suppress(OSError, EOFError):
                replies.append(worker.pipe.recv())
        return replies

    def _stop(self, grace: float) -> None:
        for signal_number in signal.SIGINT, signal.SIGTERM:
            signal.signal(signal_number, signal.SIG_IGN)
        for listener in self._listeners:
            listener.close()
        for worker in self._workers.values():
            worker.process.terminate()
        deadline = time.monotonic() + grace + FLUSH_SECONDS + 1
        for worker in self._workers.values():
            worker.process.join(max(0, deadline - time.monotonic()))
            worker.process.kill()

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
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
        server.catch_stop_signals()
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT, signal.SIGTERM])
        threading.Thread(target=self._obey_supervisor, args=(pipe, server), daemon=True).start()
        server.run([listener])

    def _obey_supervisor(self, pipe: Connection, server: HttpServer) -> None:
        try:
            while True:
                self._take_new_model(pipe)
        except (EOFError, OSError):  # the supervisor was killed
            server.should_exit = True

    def _take_new_model(self, pipe: Connection) -> None:
        description = pipe.recv()
        model, fault = None, None
        try:
            model = self._open_shared(*description)
        except Exception as error:
            fault = cause_of(error)
        pipe.send(fault)
        if pipe.recv() and model:
            self._service.switch_to(model)
        pipe.send(None)


def _raise_terminated(*_: object) -> NoReturn:
    raise _Terminated
