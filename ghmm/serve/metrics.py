"""Counts for Prometheus, summed over all worker processes.

They live in one table in shared memory, with a column for each series and a row for each process. A process writes
only its own row, and any of them can answer /metrics with the column sums. Labels come from fixed lists, so no request
can add a series or put its text in one.
"""

import mmap
import threading
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate, product
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, cast

if TYPE_CHECKING:
    from prometheus_client import Metric

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"

_ROUTES = ("/correct", "/suggest", "/complete", "/explain", "/trellis", "/health", "/ready", "/metrics", "other")
_STATUSES = ("200", "400", "404", "405", "408", "413", "422", "499", "500", "501", "503", "other")
_BYTES_PER_DOUBLE = 8
_QUEUES = ("small", "medium", "large")
_RELOAD_RESULTS = ("ok", "failed")
_BUCKET_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 30.0)
_BUCKETS = (*map(str, _BUCKET_SECONDS), "+Inf")
_MODEL_COUNTERS = {
    "texts": "Texts answered by /correct and /suggest.",
    "texts_changed": "Texts whose correction differs from what was typed.",
}
_PLAIN_COUNTERS = {
    "batches": "Calls to the corrector, each for one or more requests.",
    "worker_restarts": "Worker processes that died or hung, and were replaced.",
}


class Metrics:
    """The table for this process and the `workers` that it will fork.

    Texts and reloads are counted for each of `models`, by name. The names are shown only if `labels_models`.
    """

    def __init__(self, models: Sequence[str | None], *, labels_models: bool, workers: int = 0) -> None:
        self._models, self._labels_models = models, labels_models
        all_series: list[tuple[str | None, ...]] = [
            *product(["requests"], _ROUTES, _STATUSES),
            *product(["latency_bucket"], _ROUTES, _BUCKETS),
            *product(["latency_sum"], _ROUTES),
            *product(["queue_length"], _QUEUES),
            *product(["reloads"], models, _RELOAD_RESULTS),
            *product(_MODEL_COUNTERS, models),
            *((name,) for name in _PLAIN_COUNTERS),
        ]
        self._column = {series: column for column, series in enumerate(all_series)}
        self._width = len(all_series)
        size = _BYTES_PER_DOUBLE * self._width * (workers + 1)
        self._cells = memoryview(mmap.mmap(-1, size) if workers else bytearray(size)).cast("d")
        self._row = self._cells[-self._width :]  # the last is this process's, and the others are the workers'
        self._lock = threading.Lock()

    def become_worker(self, number: int) -> None:
        """Writes to the row of this worker from now on. A replacement carries on the counts of the one that died."""
        self._row = self._cells[number * self._width : (number + 1) * self._width]
        for queue in _QUEUES:
            self.set_queue_length(queue, 0)

    def add(self, *series: str | None, amount: float = 1) -> None:
        """Raises a counter, given by its name and labels."""
        with self._lock:
            self._row[self._column[series]] += amount

    def set_queue_length(self, queue: str, length: int) -> None:
        """Records how many requests wait in one of this process's queues."""
        self._row[self._column["queue_length", queue]] = length

    def count_request(self, route: str, status: int, seconds: float) -> None:
        """Records one answered request."""
        route = route if route in _ROUTES else "other"
        self.add("requests", route, str(status) if str(status) in _STATUSES else "other")
        self.add("latency_bucket", route, _BUCKETS[bisect_left(_BUCKET_SECONDS, seconds)])
        self.add("latency_sum", route, amount=seconds)

    def render(self) -> bytes:
        """The totals in Prometheus's text format."""
        from prometheus_client import generate_latest

        return generate_latest(cast(Any, SimpleNamespace(collect=self._families)))

    def _families(self) -> Iterator["Metric"]:
        from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily

        total = {series: sum(self._cells[column :: self._width]) for series, column in self._column.items()}

        requests = CounterMetricFamily("ghmm_requests", "Requests answered.", labels=["route", "status"])
        for route, status in product(_ROUTES, _STATUSES):
            if count := total["requests", route, status]:
                requests.add_metric([route, status], count)
        yield requests

        latency = HistogramMetricFamily(
            "ghmm_request_duration_seconds", "Time from a request's headers to its answer.", labels=["route"]
        )
        for route in _ROUTES:
            counts = accumulate(total["latency_bucket", route, bucket] for bucket in _BUCKETS)
            latency.add_metric([route], list(zip(_BUCKETS, counts, strict=True)), total["latency_sum", route])
        yield latency

        lengths = GaugeMetricFamily("ghmm_queue_length", "Requests waiting to be decoded.", labels=["queue"])
        for queue in _QUEUES:
            lengths.add_metric([queue], total["queue_length", queue])
        yield lengths

        model_label = ["model"] if self._labels_models else []
        model_values = {model: [str(model)] if self._labels_models else [] for model in self._models}

        reloads = CounterMetricFamily("ghmm_reloads", "Reloads of a model on SIGHUP.", labels=[*model_label, "result"])
        for model, result in product(self._models, _RELOAD_RESULTS):
            reloads.add_metric([*model_values[model], result], total["reloads", model, result])
        yield reloads

        for name, description in _MODEL_COUNTERS.items():
            counter = CounterMetricFamily(f"ghmm_{name}", description, labels=model_label)
            for model in self._models:
                counter.add_metric(model_values[model], total[name, model])
            yield counter

        for name, description in _PLAIN_COUNTERS.items():
            yield CounterMetricFamily(f"ghmm_{name}", description, value=total[(name,)])
