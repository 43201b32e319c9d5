import signal

import pytest

import tiny
from serve.running_server import RunningServer


@pytest.fixture(scope="session")
def server_url(tmp_path_factory):
    """The real command, serving the tiny model. It must stop on Ctrl-C, having logged no fault."""
    pytest.importorskip("uvicorn")
    model = tmp_path_factory.mktemp("serve") / "tiny.ghmm"
    tiny.corrector().save(model)
    with RunningServer("--model", model) as server:
        yield server.url
        assert server.stop(signal.SIGINT) == (130, "")
