"""Loads the model that the command line asks for: at the start, and again on each SIGHUP."""

import contextlib
import logging
import signal
import socket
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ghmm.components.registry import describe
from ghmm.corrector import Corrector
from ghmm.errors import GhmmError
from ghmm.serve.served_model import ServedModel
from ghmm.serve.service import Service
from ghmm.support.printable import printable

_log = logging.getLogger("ghmm.serve")


@dataclass(frozen=True)
class ModelSource:
    """Where the model comes from.

    `load_corrector` reads the model called `name` and applies every option to it. `load_plugins` only imports the
    plugins that are not installed. Both read their files anew on each call.
    """

    name: str
    load_corrector: Callable[[], Corrector]
    load_plugins: Callable[[], Sequence[object]]

    def load(self) -> ServedModel:
        """The model, ready to answer."""
        return ServedModel.of(warmed_up(self.load_corrector()), printable(self.name))


def warmed_up(corrector: Corrector) -> Corrector:
    """`corrector` after one call, so that no request waits for what is built on first use."""
    with contextlib.suppress(GhmmError):  # a plugin may fail on this text and yet serve others
        corrector.suggest("warm upp")
    return corrector


class ReloadRequests:
    """Catches SIGHUP from now on. It is readable, as `select` sees it, while a reload is due."""

    def __init__(self) -> None:
        self._reader, self._writer = socket.socketpair()
        self._writer.setblocking(False)
        if hasattr(signal, "SIGHUP"):
            signal.signal(signal.SIGHUP, self._note)

    def _note(self, *_: object) -> None:
        with contextlib.suppress(BlockingIOError):
            self._writer.send(b"!")

    def fileno(self) -> int:
        return self._reader.fileno()

    def wait(self) -> None:
        """Returns once a SIGHUP has come. All that came since the last call count as one."""
        self._reader.recv(4096)


def reload(service: Service, source: ModelSource, share: Callable[[ServedModel], ServedModel] | None = None) -> None:
    """Replaces the service's model, or logs why the old one stays.

    `share` hands the new model to other processes, and returns the copy that they have in common.
    """
    try:
        model = source.load()
        if share:
            model = share(model)
    except Exception as error:
        service.metrics.add("reloads", "failed")
        _log.error("reload failed, so the old model goes on: %s", cause_of(error))
    else:
        service.switch_to(model)
        service.metrics.add("reloads", "ok")
        _log.info("reloaded %s, checksum %s", model.name, model.checksum)


def cause_of(error: Exception) -> str:
    """One line for the log."""
    return printable(str(error) if isinstance(error, GhmmError) else describe(error))
