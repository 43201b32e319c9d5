"""Maps a function over items on a Dask cluster."""

import time
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, Self, TypeVar

from ghmm.errors import GhmmError

try:
    import distributed
except ImportError as error:
    raise GhmmError("a cluster needs Dask: pip install 'ghmm[dask]'") from error

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_TASKS_PER_THREAD = 3  # read ahead, so that no thread waits for us
_POLL_SECONDS = 1.0


class DaskPool:
    """A connection to the Dask scheduler at `address`. Close it, or use it in a `with` block.

    `timeout` is how many seconds to wait for the scheduler, and for a worker while there is none.
    """

    def __init__(self, address: str, timeout: float = 10.0) -> None:
        self._address, self._timeout = address, timeout
        self._shared: list[str] = []
        if not isinstance(address, str) or not address.strip():  # Dask would start a cluster of its own
            raise GhmmError(f"a scheduler's address looks like tcp://HOST:8786, not {address!r}")
        connect: Callable[..., Any] = distributed.Client
        try:
            self._client = connect(address, timeout=timeout, set_as_default=False)
        except Exception as error:
            raise GhmmError(f"cannot reach a Dask scheduler at {address}: {error}") from error

    def share(self, value: object) -> str:
        """Sends `value` once to each worker, and returns the name under which `shared` finds it there."""
        name = f"ghmm-{uuid.uuid4().hex}"
        with self._failures():
            self._shared.append(name)  # first, so that `close` also clears a value that a worker refused
            self._client.register_plugin(_Holder(value), name)
        return name

    def close(self) -> None:
        """Takes what was shared off the workers, and disconnects. The cluster keeps running."""
        while self._shared and self._client.status == "running":
            with suppress(OSError, ValueError):
                self._client.unregister_worker_plugin(self._shared.pop())
        self._client.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def map(self, work: Callable[[_Item], _Result], items: Iterable[_Item]) -> Iterator[_Result]:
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

    def __init__(self, value: object) -> None:
        self.value = value


def shared(name: str) -> Any:
    """On a worker, the value that `DaskPool.share` gave this name."""
    holder: Any = distributed.get_worker().plugins[name]
    return holder.value
