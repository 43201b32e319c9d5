"""Opens the port, and runs an application on it."""

import os
import socket

import uvicorn
from fastapi import FastAPI

from ghmm.errors import GhmmError


def listen(host: str, port: int) -> socket.socket:
    """A listening socket, or a `GhmmError` that says why there is none."""
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address, family=family)
    except (socket.gaierror, UnicodeError) as error:
        raise GhmmError(f"cannot listen on {host!r}: no such address") from error
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise GhmmError(f"cannot listen on {host} port {port}: {cause}; choose another --port or --host") from error
    # Connections inherit this. Without it each answer on a kept connection waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def url_of(listener: socket.socket) -> str:
    """The address of the page."""
    host, port, *_ = listener.getsockname()
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def run(app: FastAPI, listener: socket.socket) -> None:
    """Serves until SIGINT or SIGTERM."""
    uvicorn.Server(uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=5)).run([listener])
