"""Opens the port."""

import os
import socket
import sys

from ghmm.errors import GhmmError


def listen(host: str, port: int, workers: int = 1) -> list[socket.socket]:
    """A listening socket for each worker, all on one port, or a `GhmmError` that says why there is none."""
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        first = socket.create_server(address, family=family)
        if workers > 1 and sys.platform == "linux":
            # On a shared socket, the first worker to wake takes a whole burst of connections; with SO_REUSEPORT Linux
            # spreads them. `first` was bound without that option to make sure that no other server has the port.
            address = first.getsockname()
            first.close()
            listeners = [socket.create_server(address, family=family, reuse_port=True) for _ in range(workers)]
        else:
            listeners = [first, *(first.dup() for _ in range(workers - 1))]
    except (socket.gaierror, UnicodeError) as error:
        raise GhmmError(f"cannot listen on {host!r}: no such address") from error
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise GhmmError(f"cannot listen on {host} port {port}: {cause}; choose another --port or --host") from error
    for listener in listeners:
        # Connections inherit this. Without it each answer on a kept connection waits 40 ms for an acknowledgement.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listeners


def url_of(listener: socket.socket) -> str:
    """The address of the page."""
    host, port, *_ = listener.getsockname()
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
