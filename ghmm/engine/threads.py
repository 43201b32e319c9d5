"""Runs batches side by side, in order and with bounded read-ahead."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def map_batches(
    work: Callable[[list[_Item]], list[_Result]], batches: Iterable[list[_Item]], workers: int
) -> Iterator[_Result]:
    """The results of `work` on each batch, one after another. Workers are threads: the kernels release the GIL."""
    if workers == 1:
        for batch in batches:
            yield from work(batch)
        return
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(workers)
    running: deque[Future[list[_Result]]] = deque()
    try:
        for future in _submitted(pool, work, batches):
            running.append(future)
            if len(running) > 2 * workers:
                yield from running.popleft().result()
        while running:
            yield from running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _submitted(
    pool: "Executor", work: Callable[[list[_Item]], list[_Result]], batches: Iterable[list[_Item]]
) -> Iterator["Future[list[_Result]]"]:
    """A fault in the input becomes the last future, so that the answers before it still come out."""
    from concurrent.futures import Future

    try:
        for batch in batches:
            yield pool.submit(work, batch)
    except Exception as error:
        failed: Future[list[_Result]] = Future()
        failed.set_exception(error)
        yield failed
