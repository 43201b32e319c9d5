"""Runs batches side by side, in order and with bounded read-ahead."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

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
    from concurrent.futures import Future, ThreadPoolExecutor

    pool = ThreadPoolExecutor(workers)
    running: deque[Future[list[_Result]]] = deque()
    try:
        for batch in batches:
            running.append(pool.submit(work, batch))
            if len(running) > 2 * workers:
                yield from running.popleft().result()
        while running:
            yield from running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
