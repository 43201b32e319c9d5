"""Clients that keep the server waiting."""

import http.client
import socket
from contextlib import ExitStack

import pytest

import tiny
from serve.running_server import RunningServer, wait_until

resource = pytest.importorskip("resource")
pytest.importorskip("uvicorn")

HALF_THE_HEADERS = b"POST /correct HTTP/1.1\r\nHost: localhost\r\n"


@pytest.fixture
def model(tmp_path):
    tiny.corrector().save(tmp_path / "tiny.ghmm")
    return "--model", tmp_path / "tiny.ghmm"


def connect(server, sent=b""):
    connection = socket.create_connection(("127.0.0.1", server.port), timeout=30)
    connection.sendall(sent)
    return connection


def test_a_silent_or_trickling_client_is_closed_but_a_slow_body_is_awaited(model):
    with (
        RunningServer(*model, "--idle-timeout", 1) as server,
        connect(server, HALF_THE_HEADERS + b"Content-Length: 12\r\n\r\n{") as uploading,
        connect(server) as silent,
        connect(server, HALF_THE_HEADERS) as stopped,
        connect(server, b"GET /health HTTP/1.1\r\nHost: localhost\r\n\r\n" + HALF_THE_HEADERS) as trickling,
    ):
        with pytest.raises(ConnectionError):
            wait_until(lambda: trickling.sendall(b"a"))
        assert silent.recv(1) == stopped.recv(1) == b""
        uploading.sendall(b'"text": ""}')
        assert uploading.recv(12) == b"HTTP/1.1 200"


def test_idle_clients_make_way_when_descriptors_run_out(model):
    def lower_limit():
        resource.setrlimit(resource.RLIMIT_NOFILE, (128, 128))

    with RunningServer(*model, preexec_fn=lower_limit) as server, ExitStack() as stack:
        for sent in b"", HALF_THE_HEADERS, HALF_THE_HEADERS + b"Content-Length: 9\r\n\r\n":
            for _ in range(130):
                stack.enter_context(connect(server, sent))
            client = http.client.HTTPConnection("127.0.0.1", server.port, timeout=30)
            stack.callback(client.close)
            client.request("GET", "/health")
            assert client.getresponse().status == 200
        stack.close()
        server.process.terminate()
        status, log = server.stop()
        assert (status, log.count("\n")) == (0, 1) and "closing those that have been idle longest" in log
