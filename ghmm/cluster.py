"""Corrects and counts on a Dask cluster. See docs/clusters.md."""

import time
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from itertools import chain
from typing import Any, Self, TypeVar

from ghmm.corrector import Corrector
from ghmm.engine.batching import batches
from ghmm.errors import GhmmError
from ghmm.results import Suggestion
from ghmm.support.checks import checked_iterable

try:
    import distributed
except ImportError as error:
    raise GhmmError("a cluster needs Dask: pip install 'ghmm[dask]'") from error

__all__ = ["Cluster"]

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_BATCHES_PER_TASK = 4  # tens of milliseconds of work, beside the scheduler's one
_TASKS_PER_THREAD = 3  # read ahead, so that no thread waits for us
_POLL_SECONDS = 1.0


class Cluster:
    """A connection to the Dask scheduler at `address`. Close it, or use it in a `with` block.

    `timeout` is how many seconds to wait for the scheduler, and for a worker while there is none.
    """

    def __init__(self, address: str, timeout: float = 10.0) -> None:
        self._address, self._timeout = address, timeout
        self._sent: dict[Corrector, str] = {}
        if not isinstance(address, str) or not address.strip():  # Dask would start a cluster of its own
            raise GhmmError(f"a scheduler's address looks like tcp://HOST:8786, not {address!r}")
        connect: Callable[..., Any] = distributed.Client
        try:
            self._client = connect(address, timeout=timeout, set_as_default=False)
        except Exception as error:
            raise GhmmError(f"cannot reach a Dask scheduler at {address}: {error}") from error

    def correct_many(self, corrector: Corrector, texts: Iterable[str], min_confidence: float = 0.0) -> Iterator[str]:
        """What `corrector.correct_many` gives, lazily and in order."""
        return self._call(corrector, "correct_many", texts, min_confidence=min_confidence)

    def suggest_many(self, corrector: Corrector, texts: Iterable[str], k: int = 5) -> Iterator[list[Suggestion]]:
        """What `corrector.suggest_many` gives, lazily and in order."""
        return self._call(corrector, "suggest_many", texts, k=k)

    def close(self) -> None:
        """Takes the models off the workers, and disconnects. The cluster keeps running."""
        while self._sent and self._client.status == "running":
            with suppress(OSError, ValueError):
                self._client.unregister_worker_plugin(self._sent.popitem()[1])
        self._client.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _call(self, corrector: Corrector, method: str, texts: Iterable[str], **options: object) -> Iterator[Any]:
        getattr(corrector, method)([], **options)  # checks the options
        if corrector not in self._sent:
            name = f"ghmm-{uuid.uuid4().hex}"
            with self._failures():
                self._sent[corrector] = name  # first, so that `close` also clears a model that a worker refused
                self._client.register_plugin(_Holder(corrector), name)
        work = partial(_on_worker, self._sent[corrector], method, options)
        return chain.from_iterable(self._map(work, _tasks(checked_iterable(texts, "texts"))))

    def _map(self, work: Callable[[_Item], _Result], items: Iterable[_Item]) -> Iterator[_Result]:
        """`map` on the workers, with bounded read-ahead. The scheduler repeats the tasks of a worker that is lost."""
        running: deque[Any] = deque()
        threads = self._threads()
        for item in items:
            with self._failures():
                running.append(self._client.submit(partial(work, item), key=f"ghmm-{uuid.uuid4().hex}"))
            if len(running) > _TASKS_PER_THREAD * threads:
                yield self._result(running.popleft())
                threads = self._threads()
        while running:
            yield self._result(running.popleft())

    def _result(self, future: Any) -> Any:
        while True:
            with self._failures(), suppress(TimeoutError):
                return future.result(_POLL_SECONDS)
            self._threads()

    def _threads(self) -> int:
        """The threads of all workers, once there is one."""
        deadline = time.monotonic() + self._timeout
        with self._failures():
            while not (threads := sum(self._client.nthreads().values())):
                if time.monotonic() > deadline:
                    raise GhmmError(f"the Dask cluster at {self._address} has had no workers for {self._timeout:g} s")
                time.sleep(0.1)
        return int(threads)

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except GhmmError:
            raise
        except Exception as error:
            if self._client.status != "running" or isinstance(error, OSError | CancelledError):
                raise GhmmError(f"lost the Dask scheduler at {self._address}") from error
            cause = f"{type(error).__name__}: {error}"
            raise GhmmError(
                f"the Dask cluster at {self._address} failed ({cause}); "
                "its scheduler and workers need the same ghmm and plugins as this machine"
            ) from error


class _Holder(distributed.WorkerPlugin):
    """The scheduler gives a plugin once to each worker, also to one that joins later."""

    def __init__(self, corrector: Corrector) -> None:
        self.corrector = corrector


def _on_worker(name: str, method: str, options: dict[str, object], texts: list[str]) -> list[Any]:
    holder: Any = distributed.get_worker().plugins[name]
    return list(getattr(holder.corrector, method)(texts, **options))


def _tasks(texts: Iterable[str]) -> Iterator[list[str]]:
    task: list[str] = []
    for number, batch in enumerate(batches(texts), 1):
        task += batch
        if number % _BATCHES_PER_TASK == 0:
            yield task
            task = []
    if task:
        yield task
