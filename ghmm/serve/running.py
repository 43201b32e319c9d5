"""What `ghmm serve` does: listens, loads the models, and serves them from one process or several."""

import os
import sys
import threading
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial

from ghmm.errors import GhmmError
from ghmm.serve.app import app_of
from ghmm.serve.http_server import HttpServer
from ghmm.serve.listening import listen, url_of
from ghmm.serve.logs import log, log_to_standard_error
from ghmm.serve.memory import release_memory
from ghmm.serve.metrics import Metrics
from ghmm.serve.reloading import ModelSource, ReloadRequests, reload
from ghmm.serve.service import Service
from ghmm.serve.workers import Supervisor

# A small request regains the GIL dozens of times, and by default would wait 5 ms each time beside a large one.
_GIL_SWITCH_SECONDS = 0.0005


def serve(
    source: ModelSource,
    *,
    host: str,
    port: int,
    workers: int,
    allow_origins: Sequence[str],
    max_queue: int,
    grace: float,
    idle_timeout: int,
    worker_timeout: int,
    page: bool,
    log_format: str,
) -> None:
    """Serves until SIGTERM, or until SIGINT, which it raises as KeyboardInterrupt. See `ghmm serve --help`."""
    if workers > 1 and not hasattr(os, "fork"):
        raise GhmmError("several workers need Linux or macOS; here, start a server for each core on its own port")
    with ExitStack() as stack:
        listeners = [stack.enter_context(listener) for listener in listen(host, port, workers)]
        reload_requests = ReloadRequests()
        log_to_standard_error(as_json=log_format == "json")
        metrics = Metrics(list(source.locations), labels_models=source.has_names, workers=workers)
        service = Service(source.load_all(), metrics, max_queue)
        app = app_of(service, allow_origins, page=page)
        make_server = partial(HttpServer, app, service, grace=grace, idle_timeout=idle_timeout)
        release_memory()
        sys.setswitchinterval(_GIL_SWITCH_SECONDS)
        names = ", ".join(source.locations)
        announce = partial(log.info, "serving %s at %s (Ctrl-C stops)", names, url_of(listeners[0]))
        if workers > 1:
            supervisor = Supervisor(service, source, listeners, make_server, timeout=worker_timeout)
            supervisor.run(reload_requests, grace, on_start=announce)
            return

        def reload_when_asked() -> None:
            while True:
                reload_requests.wait()
                reload(service, source)

        threading.Thread(target=reload_when_asked, daemon=True).start()
        server = make_server()
        server.catch_stop_signals()
        announce()
        server.run(listeners)
        if server.interrupted:
            raise KeyboardInterrupt
