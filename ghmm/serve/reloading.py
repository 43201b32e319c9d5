"""Loads the models that the command line asks for: at the start, and again on each SIGHUP."""

import contextlib
import signal
import socket
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ghmm.components.registry import describe
from ghmm.corrector import Corrector, engine_of
from ghmm.errors import GhmmError
from ghmm.model.sharing import ArrayPool
from ghmm.serve.logs import log
from ghmm.serve.memory import release_memory
from ghmm.serve.served_model import ServedModel
from ghmm.serve.service import Service
from ghmm.support.printable import printable

Share = Callable[[list[ServedModel]], list[ServedModel]]


@dataclass(frozen=True)
class ModelSource:
    """Where the models come from.

    `locations` maps each model's name, the default's first, to a path or to the name of an installed model.
    `load_corrector` reads one of those and applies every option to it. `load_plugins` only imports the plugins that are
    not installed. Both read their files anew on each call.
    """

    locations: Mapping[str, str]
    load_corrector: Callable[[str], Corrector]
    load_plugins: Callable[[], Sequence[object]]

    @property
    def has_names(self) -> bool:
        """Whether there are several models, or one that was given a name."""
        return len(self.locations) > 1 or any(name != printable(place) for name, place in self.locations.items())

    def load_all(self) -> list[ServedModel]:
        """The models, ready to answer."""
        pool = ArrayPool()
        return [self.load(name, pool) for name in self.locations]

    def load(self, name: str, pool: ArrayPool) -> ServedModel:
        """One model. If there are several, it shares what tables it can with those in `pool`."""
        corrector = self.load_corrector(self.locations[name])
        if len(self.locations) > 1:
            corrector = Corrector(pool.shared(corrector.model), engine_of(corrector).registry.plugins)
            release_memory()  # the file's own copy before the next is read
        return ServedModel.of(warmed_up(corrector), name)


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


def reload(service: Service, source: ModelSource, share: Share | None = None) -> None:
    """Replaces each of the service's models, or logs why the old one stays.

    `share` hands the models to other processes, and returns the copies that they have in common.
    """
    pool = ArrayPool()
    models, faults = [], {}
    for name in source.locations:
        try:
            models.append(source.load(name, pool))
        except Exception as error:
            models.append(service.models[name])
            faults[name] = cause_of(error)
    if len(faults) < len(models):
        try:
            models = share(models) if share else models
        except Exception as error:
            faults = dict.fromkeys(source.locations, cause_of(error)) | faults
        else:
            del pool  # with `share`, nothing else holds its arrays
            service.switch_to(models)
    for name in source.locations:
        service.metrics.add("reloads", name, "failed" if name in faults else "ok")
    for name in source.locations:
        if name in faults:
            log.error("reload failed, so the old model goes on as %s: %s", name, faults[name])
        else:
            log.info("reloaded %s, checksum %s", name, service.models[name].checksum)


def cause_of(error: Exception) -> str:
    """One line for the log."""
    return printable(str(error) if isinstance(error, GhmmError) else describe(error))
