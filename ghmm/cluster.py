"""Corrects on a Dask cluster. See docs/clusters.md."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any, Self

from ghmm.corrector import Corrector
from ghmm.engine.batching import batches
from ghmm.engine.dask_pool import DaskPool, shared
from ghmm.results import Suggestion
from ghmm.support.checks import checked_texts

__all__ = ["Cluster"]

_BATCHES_PER_TASK = 4  # tens of milliseconds of work, beside the scheduler's one


class Cluster:
    """A connection to the Dask scheduler at `address`. Close it, or use it in a `with` block.

    `timeout` is how many seconds to wait for the scheduler, and for a worker while there is none.
    """

    def __init__(self, address: str, timeout: float = 10.0) -> None:
        self._pool = DaskPool(address, timeout)
        self._sent: dict[Corrector, str] = {}

    def correct_many(self, corrector: Corrector, texts: Iterable[str], min_confidence: float = 0.0) -> Iterator[str]:
        """What `corrector.correct_many` gives, lazily and in order."""
        return self._call(corrector, "correct_many", texts, min_confidence=min_confidence)

    def suggest_many(self, corrector: Corrector, texts: Iterable[str], k: int = 5) -> Iterator[list[Suggestion]]:
        """What `corrector.suggest_many` gives, lazily and in order."""
        return self._call(corrector, "suggest_many", texts, k=k)

    def close(self) -> None:
        """Takes the models off the workers, and disconnects. The cluster keeps running."""
        self._pool.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _call(self, corrector: Corrector, method: str, texts: Iterable[str], **options: object) -> Iterator[Any]:
        getattr(corrector, method)([], **options)  # checks the options
        if corrector not in self._sent:
            self._sent[corrector] = self._pool.share(corrector)
        work = partial(_on_worker, self._sent[corrector], method, options)
        return chain.from_iterable(self._pool.map(work, _tasks(checked_texts(texts, "texts"))))


def _on_worker(name: str, method: str, options: dict[str, object], texts: list[str]) -> list[Any]:
    return list(getattr(shared(name), method)(texts, **options))


def _tasks(texts: Iterable[str]) -> Iterator[list[str]]:
    task: list[str] = []
    for number, batch in enumerate(batches(texts), 1):
        task += batch
        if number % _BATCHES_PER_TASK == 0:
            yield task
            task = []
    if task:
        yield task
