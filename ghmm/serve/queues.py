"""Bounded queues of requests, each emptied in batches by a thread of its own.

A request joins the queue for its size, so it never waits for a much larger one. A thread takes what is waiting the
moment it is free. No timer is involved: a batch is whatever arrived while the one before it was being decoded.
"""

import contextlib
import math
import threading
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from anyio.lowlevel import checkpoint

from ghmm.serve.event_loop import Event, new_event
from ghmm.serve.metrics import Metrics

SMALL_COST = 1_000
DEFAULT_MAX_WAITING = 512  # requests in each queue

_MAX_BATCH_COST = 10_000
_THREAD_IDLE_SECONDS = 10  # then it ends, so that an application that is no longer used can be freed

Answerer = Callable[[Sequence[Any]], list[bytes]]


class QueueFullError(Exception):
    """A request was turned away. The message names the queue."""


@dataclass(eq=False, slots=True)
class _Job:
    request: object
    cost: int
    answerer: Answerer
    settings: Hashable
    answered: Event
    call_soon: Callable[..., object]  # in the event loop that waits
    outcome: bytes | Exception = b""


class Queues:
    """The queues of one process. Each holds up to `max_waiting` requests, and a limited total cost."""

    def __init__(self, metrics: Metrics, max_waiting: int) -> None:
        self._by_max_cost = {
            SMALL_COST: _Queue("small", metrics, max_waiting, max_total_cost=100_000),
            20_000: _Queue("medium", metrics, max_waiting, max_total_cost=1_000_000),
            math.inf: _Queue("large", metrics, max_waiting, max_total_cost=4_000_000),
        }

    async def answer(self, request: object, *, cost: int, answerer: Answerer, settings: Hashable) -> bytes:
        """`answerer([request])[0]`, computed in a thread. If cancelled, the request leaves its queue.

        Waiting requests with the same `answerer` and `settings` go into one call. `cost` estimates the work, in
        characters to correct.
        """
        queue = next(queue for max_cost, queue in self._by_max_cost.items() if cost <= max_cost)
        job = _Job(request, cost, answerer, settings, *new_event())
        is_first = queue.put(job)
        try:
            if is_first:
                try:
                    await checkpoint()  # so that the requests that the event loop has already read join this batch
                finally:
                    queue.wake()
            await job.answered.wait()
        except BaseException:
            queue.discard(job)
            raise
        if isinstance(job.outcome, Exception):
            raise job.outcome
        return job.outcome

    def takes_queries(self) -> bool:
        """Whether there is room for another small request."""
        return self._by_max_cost[SMALL_COST].has_room(SMALL_COST)


class _Queue:
    def __init__(self, name: str, metrics: Metrics, max_waiting: int, max_total_cost: int) -> None:
        self._name, self._metrics = name, metrics
        self._max_waiting, self._max_total_cost = max_waiting, max_total_cost
        self._waiting: deque[_Job] = deque()
        self._total_cost = 0
        self._thread: threading.Thread | None = None
        self._changed = threading.Condition(threading.Lock())

    def has_room(self, cost: int) -> bool:
        return len(self._waiting) < self._max_waiting and self._total_cost + cost <= self._max_total_cost

    def put(self, job: _Job) -> bool:
        """Returns whether the queue was empty, in which case the caller must `wake` it."""
        with self._changed:
            if not self.has_room(job.cost):
                raise QueueFullError(f"the queue of {self._name} requests is full")
            if self._thread is None or not self._thread.is_alive():  # no thread survives a fork
                # A daemon, because a call to the corrector cannot be interrupted and must not hold up the exit.
                self._thread = threading.Thread(target=self._work, name=f"ghmm {self._name} requests", daemon=True)
                self._thread.start()
            self._waiting.append(job)
            self._record_change(job.cost)
            return len(self._waiting) == 1

    def wake(self) -> None:
        with self._changed:
            self._changed.notify_all()

    def discard(self, job: _Job) -> None:
        with self._changed:
            if job in self._waiting:
                self._waiting.remove(job)
                self._record_change(-job.cost)

    def _record_change(self, cost: int) -> None:
        self._total_cost += cost
        self._metrics.set_queue_length(self._name, len(self._waiting))

    def _take_batch(self) -> list[_Job]:
        """The oldest jobs. An empty list tells the thread to end."""
        with self._changed:
            if not self._changed.wait_for(lambda: self._waiting, _THREAD_IDLE_SECONDS):
                self._thread = None
                return []
            batch = [self._waiting.popleft()]
            cost = batch[0].cost
            while self._waiting and cost + self._waiting[0].cost <= _MAX_BATCH_COST:
                batch.append(self._waiting.popleft())
                cost += batch[-1].cost
            self._record_change(-cost)
            return batch

    def _work(self) -> None:
        while batch := self._take_batch():
            groups = defaultdict(list)
            for job in batch:
                groups[job.call_soon, job.answerer, job.settings].append(job)
            for (call_soon, *_), jobs in groups.items():
                self._compute(jobs)
                with contextlib.suppress(RuntimeError):  # the loop has closed, so nobody is waiting
                    call_soon(_deliver, jobs)

    def _compute(self, jobs: list[_Job]) -> None:
        """Sets each job's outcome. If the call fails, the jobs are tried one by one, and the good ones pass."""
        self._metrics.add("batches")
        try:
            for job, body in zip(jobs, jobs[0].answerer([job.request for job in jobs]), strict=True):
                job.outcome = body
        except BaseException as error:  # even a plugin's sys.exit must not end the thread
            if len(jobs) == 1:
                jobs[0].outcome = _as_ordinary_exception(error)
            else:
                for job in jobs:
                    self._compute([job])


def _as_ordinary_exception(error: BaseException) -> Exception:
    """A coroutine cannot raise StopIteration, and SystemExit or KeyboardInterrupt would stop the event loop."""
    if isinstance(error, Exception) and not isinstance(error, StopIteration):
        return error
    return RuntimeError(type(error).__name__).with_traceback(error.__traceback__)


def _deliver(jobs: list[_Job]) -> None:
    for job in jobs:
        job.answered.set()
