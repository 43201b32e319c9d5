import re
import signal
import subprocess
import sys

import pytest

import tiny


@pytest.fixture(scope="session")
def server_url(tmp_path_factory):
    """The real command, serving the tiny model. It must stop on Ctrl-C, having logged no fault."""
    pytest.importorskip("uvicorn")
    model = tmp_path_factory.mktemp("serve") / "tiny.ghmm"
    tiny.corrector().save(model)
    command = [sys.executable, "-m", "ghmm", "serve", "--port", "0", "--model", model]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            line = server.stderr.readline()
            found = re.search(r"http://127\.0\.0\.1:\d+/", line)
            assert found, line
            yield found[0]
            server.send_signal(signal.SIGINT)
            assert (server.communicate(timeout=30)[1], server.returncode) == ("", 130)
        finally:
            server.kill()
