"""Several models in one server."""

import hashlib
import json
import logging
import signal
import sys
from datetime import datetime

import numpy as np
import pytest
from click.testing import CliRunner

import ghmm
import tiny
from ghmm.cli import main
from ghmm.model.sharing import ArrayPool, map_shared, write_shared
from serve.running_server import RunningServer, metric

httpx = pytest.importorskip("httpx")
testclient = pytest.importorskip("fastapi.testclient")

WORDS = {"lamps": "zorblet", "toys": "quindle"}
TYPED = "zorblte, quindel, blorvxa"


@pytest.fixture
def paths(tmp_path):
    for name, word in WORDS.items():
        tiny.corrector().with_words([word]).save(tmp_path / f"{name}.ghmm")
    return {name: tmp_path / f"{name}.ghmm" for name in WORDS}


def test_requests_reloads_health_and_metrics_know_the_names(paths):
    models = [f"--model={name}={path}" for name, path in paths.items()]
    with (
        RunningServer(*models, "--workers", 2, "--log-format", "json", "--no-page") as server,
        httpx.Client(base_url=server.url, trust_env=False, timeout=60, headers={"Connection": "close"}) as client,
    ):

        def corrected(**body):
            return {client.post("/correct", json={"text": TYPED, **body}).json()["corrected"] for _ in range(8)}

        def checksums():
            return {name: hashlib.sha256(path.read_bytes()).hexdigest() for name, path in paths.items()}

        first, health = checksums(), client.get("/health").json()
        assert (health["model"], health["checksum"], health["models"]) == ("lamps", first["lamps"], first)
        assert corrected() == corrected(model="lamps") == {"zorblet, quindel, blorvxa"}
        assert corrected(model="toys") == {"zorblte, quindle, blorvxa"}
        unknown = client.post("/correct", json={"text": TYPED, "model": "tools"})
        assert (unknown.status_code, unknown.json()["detail"]) == (
            422,
            'model: unknown model "tools"; known: lamps, toys',
        )
        assert [metric(client, f'ghmm_texts_total{{model="{name}"}}') for name in paths] == [16, 8]
        assert client.get("/").status_code == 404

        paths["lamps"].write_bytes(b"damaged")
        tiny.corrector().with_words(["blorvax"]).save(paths["toys"])
        server.process.send_signal(signal.SIGHUP)
        failed, reloaded = json.loads(server.log_line()), json.loads(server.log_line())
        assert (failed["level"], reloaded["level"]) == ("ERROR", "INFO")
        assert datetime.fromisoformat(failed["time"]).tzinfo
        assert "goes on as lamps" in failed["message"] and "reloaded toys" in reloaded["message"]
        assert client.get("/health").json()["models"] == checksums() | {"lamps": first["lamps"]}
        assert (corrected(), corrected(model="toys")) == ({"zorblet, quindel, blorvxa"}, {"zorblte, quindel, blorvax"})
        assert metric(client, 'ghmm_reloads_total{model="lamps",result="failed"}') == 1


def test_create_app_takes_a_mapping(paths):
    from ghmm.serve import create_app

    correctors = {name: ghmm.load(path) for name, path in paths.items()}
    client = testclient.TestClient(create_app(correctors, name="toys"))
    assert client.post("/correct", json={"text": "quindel"}).json()["corrected"] == "quindle"
    assert client.post("/explain", json={"text": "zorblte", "model": "lamps"}).json()["winner"]["text"] == "zorblet"
    with pytest.raises(ghmm.GhmmError, match="lamps"):
        create_app(correctors, name="tools")


@pytest.mark.parametrize(
    ("models", "cause"), [(["a=en", "a=en-query"], "two models are named"), (["a="], "NAME=MODEL")]
)
def test_bad_names_are_refused(monkeypatch, models, cause):
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    result = CliRunner().invoke(main, ["serve", "--port", "0", *(f"--model={model}" for model in models)])
    assert result.exit_code == 2 and cause in result.stderr


def test_models_of_one_base_share_its_tables_and_let_go_of_their_files(paths, tmp_path):
    loaded, pool = [ghmm.load(path).model for path in paths.values()], ArrayPool()
    pooled = list(map(pool.shared, loaded))
    write_shared(loaded, tmp_path)
    for models in pooled, map_shared(tmp_path):
        first, second = (model.tables.lexicon for model in models)
        assert np.shares_memory(first.tries[0], second.tries[0])
        assert not np.shares_memory(first.tries[2], second.tries[2])
        for model, path in zip(models, paths.values(), strict=True):
            ghmm.Corrector(model).save(tmp_path / "again.ghmm")
            assert (tmp_path / "again.ghmm").read_bytes() == path.read_bytes()
    assert all(array.base is None for array in pool.arrays if array.size)


def test_a_librarys_error_is_logged_without_its_text():
    from ghmm.serve.logs import _Formatter

    try:
        raise ValueError(TYPED)
    except ValueError:
        record = logging.LogRecord("asyncio", logging.ERROR, "", 0, f"in callback({TYPED})", (), sys.exc_info())
    line = _Formatter(as_json=False).format(record)
    assert " ERROR ghmm: asyncio reported ValueError" in line and TYPED not in line
