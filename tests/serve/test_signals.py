"""Reloading, stopping and workers, on the real command."""

import hashlib
import json
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import tiny
from serve.running_server import RunningServer, metric, wait_until

httpx = pytest.importorskip("httpx")
pytest.importorskip("uvicorn")

# Decoding "cofee" or "gardne" lasts until a file of that name appears beside the plugin.
PLUGIN = """
import pathlib, time
import ghmm

class Gate:
    def emission(self, state):
        if state.typed in ("cofee", "gardne"):
            gate = pathlib.Path(__file__).with_name(state.typed)
            gate.with_suffix(".began").touch()
            while not gate.exists():
                time.sleep(0.02)
        return 0.0

@ghmm.hookimpl
def ghmm_features():
    return {"gate": Gate}
"""


def client_of(server, **settings):
    return httpx.Client(base_url=server.url, trust_env=False, timeout=60, verify=False, **settings)


def corrected(client, text):
    return client.post("/correct", json={"text": text}).raise_for_status().json()["corrected"]


@pytest.fixture
def options(tmp_path):
    tiny.corrector().save(tmp_path / "model.ghmm")
    (tmp_path / "gate.py").write_text(PLUGIN)
    return "--model", tmp_path / "model.ghmm", "--plugin", tmp_path / "gate.py", "--feature", "gate"


@pytest.mark.parametrize("workers", [1, 2])
def test_sighup_loses_no_request_and_sigterm_lets_them_finish(tmp_path, options, workers):
    model, words = tmp_path / "model.ghmm", tmp_path / "words.txt"
    words.write_text("zorblet\n")
    with (
        RunningServer(*options, "--words", words, "--workers", workers, "--grace", 3) as server,
        client_of(server, headers={"Connection": "close"}) as client,  # new connections reach every worker
        ThreadPoolExecutor() as pool,
    ):
        done = threading.Event()

        def keep_asking():
            answers = []
            with client_of(server) as kept:
                while not done.wait(0.01):
                    answers.append(corrected(kept, "a leter"))
            return answers

        def reload():
            server.process.send_signal(signal.SIGHUP)
            return server.log_line()

        def everywhere(ask):
            return {ask() for _ in range(16)}

        asking = pool.submit(keep_asking)
        try:
            first = client.get("/health").json()["checksum"]
            model.write_bytes(model.read_bytes()[:-1] + b"\1")
            assert "old model goes on" in (line := reload()) and "damaged" in line
            assert everywhere(lambda: client.get("/health").json()["checksum"]) == {first}
            assert corrected(client, "zorblte") == "zorblet"

            tiny.corrector().with_words(["quindle"]).save(model)
            words.write_text("blorvax\n")
            second = reload().split()[-1]
            assert everywhere(lambda: client.get("/health").json()["checksum"]) == {second} != {first}
            assert everywhere(lambda: corrected(client, "quindel blorvxa zorblte")) == {"quindle blorvax zorblte"}
        finally:
            done.set()
        assert set(asking.result()) == {"a letter"}
        total = len(asking.result()) + 17
        assert everywhere(lambda: metric(client, 'ghmm_requests_total{route="/correct",status="200"}')) == {total}
        assert [metric(client, f'ghmm_reloads_total{{result="{result}"}}') for result in ("ok", "failed")] == [1, 1]

        # These are held up, which also shows that the plugin is still in use.
        finishing = pool.submit(corrected, client, "cofee")
        endless = pool.submit(client.post, "/correct", json={"text": "gardne".ljust(2000)})
        wait_until(lambda: len(list(tmp_path.glob("*.began"))) == 2)
        server.process.terminate()
        wait_until(lambda: refuses_connections(server))
        (tmp_path / "cofee").touch()
        assert finishing.result() == "coffee"
        assert (endless.result().status_code, endless.result().headers["Retry-After"]) == (503, "1")
        assert "stopping" in endless.result().json()["detail"]
        status, log = server.stop()
        assert (status, log.split(" ", 1)[1]) == (
            0,
            "WARNING ghmm: stopping: unfinished requests that get status 503: 1\n",
        )


def refuses_connections(server):
    with socket.socket() as connection:
        return connection.connect_ex(("127.0.0.1", server.port)) != 0


def test_a_dead_worker_is_replaced_and_none_outlives_the_supervisor(options):
    with (
        RunningServer(*options[:2], "--workers", 2) as server,
        client_of(server, headers={"Connection": "close"}) as client,
    ):
        assert client.get("/health").json()["checksum"] == hashlib.sha256(options[1].read_bytes()).hexdigest()
        for _ in range(10):
            corrected(client, "a leter")
        psutil.Process(server.process.pid).children()[0].kill()
        assert "starting another" in server.log_line()
        assert {corrected(client, "a leter") for _ in range(10)} == {"a letter"}
        assert (metric(client, "ghmm_texts_total"), metric(client, "ghmm_worker_restarts_total")) == (20, 1)
        assert server.stop(signal.SIGKILL) == (-signal.SIGKILL, "")
        assert refuses_connections(server)


def test_a_hung_worker_is_replaced_and_does_not_stall_a_reload(options):
    with (
        RunningServer(*options[:2], "--workers", 2, "--worker-timeout", 3) as server,
        client_of(server, headers={"Connection": "close"}) as client,
    ):
        psutil.Process(server.process.pid).children()[0].suspend()
        tiny.corrector().with_words(["quindle"]).save(options[1])
        server.process.send_signal(signal.SIGHUP)
        assert "has not responded for 3 seconds" in server.log_line()
        assert "reloaded" in server.log_line()
        assert "starting another" in server.log_line()
        assert {corrected(client, "quindel") for _ in range(16)} == {"quindle"}
        assert metric(client, "ghmm_worker_restarts_total") == 1


def test_sighup_during_the_start_does_not_kill(tmp_path):
    """A stand-in for a slow import sends the signal."""
    (tmp_path / "uvicorn.py").write_text(
        "import signal\nsignal.raise_signal(signal.SIGHUP)\nraise ImportError('alive')"
    )
    command = [sys.executable, "-m", "ghmm", "serve", "--port", "0"]
    assert "alive" in subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stderr


def test_clients_that_leave_give_up_their_place_and_their_memory(tmp_path, options):
    with RunningServer(*options) as server, client_of(server) as client:

        def send(body, length):
            connection = socket.create_connection(("127.0.0.1", server.port), timeout=60)
            connection.sendall(b"POST /correct HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n%s" % (length, body))
            return connection

        body = json.dumps({"text": "gardne".ljust(2000)}).encode()
        with send(body, len(body)):
            wait_until((tmp_path / "gardne.began").exists)
            with send(body, len(body)):
                wait_until(lambda: metric(client, 'ghmm_queue_length{queue="medium"}') == 1)
            wait_until(lambda: metric(client, 'ghmm_queue_length{queue="medium"}') == 0)

        unfinished = [send(bytes(2**20 - 1), 2**20) for _ in range(17)]
        wait_until(lambda: metric(client, 'ghmm_requests_total{route="/correct",status="503"}'))
        assert corrected(client, "a leter") == "a letter"
        for connection in unfinished:
            connection.close()
        wait_until(lambda: client.post("/correct", content=b'{"text": "a"}'.ljust(2**20)).status_code == 200)
