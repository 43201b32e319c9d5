"""What `ghmm serve` does: listens, loads the model, and serves it from one process or several."""

import logging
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
from ghmm.serve.metrics import Metrics
from ghmm.serve.reloading import ModelSource, ReloadRequests, reload
from ghmm.serve.service import Service
from ghmm.serve.workers import Supervisor

# A small request regains the GIL dozens of times, and by default would wait 5 ms each time beside a large one.
_GIL_SWITCH_SECONDS = 0.0005

_log = logging.getLogger("ghmm.serve")


def serve(
    source: ModelSource,
    *,
    host: str,
    port: int,
    workers: int,
    allow_origins: Sequence[str],
    max_queue: int,
    grace: float,
) -> None:
    """Serves until SIGTERM, or until SIGINT, which it raises as KeyboardInterrupt. See `ghmm serve --help`."""
    if workers > 1 and not hasattr(os, "fork"):
        raise GhmmError("several workers need Linux or macOS; here, start a server for each core on its own port")
    with ExitStack() as stack:
        listeners = [stack.enter_context(listener) for listener in listen(host, port, workers)]
        reload_requests = ReloadRequests()
        service = Service(source.load(), Metrics(workers), max_queue)
        make_server = partial(HttpServer, app_of(service, allow_origins), service, grace)
        _log_to_standard_error()
        sys.setswitchinterval(_GIL_SWITCH_SECONDS)
        announce = partial(_log.info, "serving %s at %s (Ctrl-C stops)", source.name, url_of(listeners[0]))
        if workers > 1:
            Supervisor(service, source, listeners, make_server).run(reload_requests, grace, on_start=announce)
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


def _log_to_standard_error() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("ghmm: %(message)s"))
    _log.addHandler(handler)
    _log.setLevel(logging.INFO)
    _log.propagate = False
