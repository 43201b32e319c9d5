import hashlib
import http.client
import json
import re
import socket
import sys
from dataclasses import asdict
from pathlib import Path

import pytest
from click.testing import CliRunner

import ghmm
import tiny
from ghmm.cli import main
from serve.running_server import metric

httpx = pytest.importorskip("httpx")
testclient = pytest.importorskip("fastapi.testclient")
LIMIT = 2**20
TYPED, CORRECTED = next(iter(tiny.CORRECTIONS.items()))


@pytest.fixture(scope="module")
def client(server_url):
    with httpx.Client(base_url=server_url, trust_env=False, timeout=60) as client:
        yield client


def test_correct_takes_one_text_or_several(client):
    assert client.post("/correct", json={"text": TYPED}).json() == {"typed": TYPED, "corrected": CORRECTED}
    results = client.post("/correct", json={"texts": [*tiny.CORRECTIONS, ""]}).json()["results"]
    assert [result["corrected"] for result in results] == [*tiny.CORRECTIONS.values(), ""]


def test_suggest_gives_what_the_corrector_gives(client):
    text = f"😀 a\0b zzyzx {TYPED}"
    result = client.post("/suggest", json={"text": text, "k": 3}).json()
    assert result["suggestions"] == json.loads(json.dumps(list(map(asdict, tiny.corrector().suggest(text, 3)))))
    assert client.post("/suggest", json={"texts": [text], "k": 3}).json() == {"results": [result]}


def test_explain_gives_what_the_corrector_gives(client):
    for versus in None, "a leter", "a window":
        expected = json.loads(json.dumps(tiny.corrector().explain("a leter", versus).to_dict()))
        assert client.post("/explain", json={"text": "a leter", "versus": versus}).json() == expected
    assert client.post("/explain", json={"text": "a leter", "versus": ""}).status_code == 422
    assert client.post("/explain", json={"text": "a" * 1001}).status_code == 422


@pytest.mark.parametrize("path", ["/correct", "/suggest"])
def test_empty_input_and_min_confidence(client, path):
    assert client.post(path, json={"text": ""}).json()["corrected"] == ""
    assert client.post(path, json={"texts": []}).json() == {"results": []}
    assert client.post(path, json={"text": "a leter", "min_confidence": 0}).json()["corrected"] == "a letter"
    assert client.post(path, json={"text": "a leter", "min_confidence": 1}).json()["corrected"] == "a leter"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_a_body_needs_no_content_type_and_may_be_in_any_unicode_encoding(client, encoding):
    assert client.post("/correct", content='{"text": "café"}'.encode(encoding)).json()["typed"] == "café"


BAD_BODIES = {
    "empty": (b"", "not valid JSON"),
    "cut short": (b'{"text": "a', "not valid JSON"),
    "a code page": (b'{"text": "caf\xe9"}', "not UTF-8"),
    "deep": (b"[" * 100_000, "nested deeper"),
    "a list": (b'["a"]', "must be a JSON object"),
    "no text": (b"{}", 'either "text" or "texts"'),
    "both forms": (b'{"text": "a", "texts": []}', 'either "text" or "texts"'),
    "a number": (b'{"texts": ["a", 1]}', "texts.1: "),
    "a string for a list": (b'{"texts": "a"}', "texts: "),
    "surrogate": (rb'{"text": "ab\ud800"}', "lone surrogate at offset 2"),
    "unknown field": (rb'{"txt\ud800": "a"}', r'unknown field "txt\ud800"; known: model, text, texts'),
    "many texts": (json.dumps({"texts": [""] * 1001}), "at most 1000"),
    "low k": (b'{"text": "a", "k": 0}', "k: "),
    "high k": (b'{"text": "a", "k": 1001}', "k: Input should be less than or equal to 1000"),
    "true k": (b'{"text": "a", "k": true}', "k: "),
    "endless k": (b'{"text": "a", "k": ' + b"9" * 5000 + b"}", "not valid JSON"),
    "NaN": (b'{"text": "a", "min_confidence": NaN}', "min_confidence: "),
    "a string to keep": (b'{"text": "a", "keep": "a"}', "keep: "),
    "high rate": (b'{"text": "a", "typo_rate": 2}', 'typo_rate: must be a number from 0 to 1, or "auto"'),
    "endless rate": (b'{"text": "a", "typo_rate": ' + b"9" * 400 + b"}", "typo_rate: must be"),
    "true rate": (b'{"text": "a", "typo_rate": true}', "typo_rate: must be"),
    "huge answer": (json.dumps({"text": "a" * 1001, "k": 1000}), "lower k"),
}


@pytest.mark.parametrize(("body", "cause"), BAD_BODIES.values(), ids=BAD_BODIES)
def test_a_malformed_body_gets_422_and_its_cause(client, body, cause):
    response = client.post("/suggest", content=body)
    assert response.status_code == 422
    assert cause in response.json()["detail"]


@pytest.mark.parametrize("chunked", [False, True])
@pytest.mark.parametrize(("size", "status"), [(LIMIT, 200), (LIMIT + 1, 413), (8 * LIMIT, 413)])
def test_the_body_limit_is_exact(client, chunked, size, status):
    body = b'{"text": "a"}'.ljust(size)
    assert client.post("/correct", content=iter([body]) if chunked else body).status_code == status


@pytest.mark.parametrize(
    "start",
    [b"Content-Length: 9999999999\r\n\r\n", b"Transfer-Encoding: chunked\r\n\r\nffffff\r\n" + b" " * (LIMIT + 1)],
    ids=["declared", "chunked"],
)
def test_413_comes_before_the_body_ends(client, start):
    with socket.create_connection(("127.0.0.1", client.base_url.port), timeout=30) as connection:
        connection.sendall(b"POST /correct HTTP/1.1\r\nHost: localhost\r\n" + start)
        assert connection.recv(12) == b"HTTP/1.1 413"


def test_a_client_may_leave_in_mid_body(client):
    with socket.create_connection(("127.0.0.1", client.base_url.port)) as connection:
        connection.sendall(b"POST /correct HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n{")
    assert client.get("/health").json()["status"] == "ok"


def test_openapi_is_whole_and_needs_no_network(client):
    response = client.get("/openapi.json")
    description = response.json()
    assert set(description["paths"]) == {
        "/correct",
        "/suggest",
        "/complete",
        "/explain",
        "/health",
        "/ready",
        "/metrics",
    }
    suggest = description["paths"]["/suggest"]["post"]
    assert suggest["requestBody"]["content"]["application/json"]["schema"]["properties"]["k"]["maximum"] == 1000
    assert {"200", "413", "422"} <= set(suggest["responses"])
    schemas = {f"#/components/schemas/{name}" for name in description["components"]["schemas"]}
    assert set(re.findall(r'"\$ref":"(.*?)"', response.text)) == schemas
    assert client.get("/docs").status_code == client.get("/redoc").status_code == 404


@pytest.mark.parametrize(("path", "status"), [("/correct", 413), ("/nowhere", 404)])
def test_an_error_reaches_a_client_that_sends_all_before_reading_and_then_closes(client, path, status):
    connection = http.client.HTTPConnection("127.0.0.1", client.base_url.port, timeout=30)
    connection.request("POST", path, bytes(16 * LIMIT), {"Connection": "close"})
    with connection.getresponse() as response:
        assert (response.status, list(json.load(response))) == (status, ["detail"])


def test_every_error_is_json(client):
    for path, status in ("/correct", 405), ("/nowhere", 404), ("/static/nothing.js", 404), ("/static/..%2Fapp.py", 404):
        response = client.get(path)
        assert (response.status_code, list(response.json())) == (status, ["detail"])


def test_what_is_not_http_gets_json(client):
    with socket.create_connection(("127.0.0.1", client.base_url.port), timeout=30) as connection:
        connection.sendall(b"hello\r\n\r\n")
        response = http.client.HTTPResponse(connection)
        response.begin()
        assert (response.status, list(json.load(response))) == (400, ["detail"])


def test_health_names_the_model_and_answers_head(client):
    health = client.get("/health").json()
    assert health["checksum"] == hashlib.sha256(Path(health["model"]).read_bytes()).hexdigest()
    assert client.head("/health").status_code == 200


def app_client(corrector=None, **settings):
    from ghmm.serve import create_app

    return testclient.TestClient(create_app(corrector or tiny.corrector(), **settings))


def test_an_unforeseen_fault_is_json_and_its_text_is_not_logged(monkeypatch, caplog):
    monkeypatch.setattr(ghmm.Corrector, "correct_many", lambda self, texts, **_: {}[texts[0]])
    response = app_client(allow_origins=["*"]).post("/correct", json={"text": TYPED}, headers={"Origin": "http://a"})
    assert (response.status_code, response.headers["Access-Control-Allow-Origin"]) == (500, "*")
    assert "KeyError" in response.json()["detail"]
    assert "KeyError" in caplog.text and TYPED not in caplog.text


def test_metrics_count_and_hold_no_text():
    from prometheus_client.parser import text_string_to_metric_families

    client = app_client()
    client.post("/correct", json={"texts": ["a leter", "a boat", "zzyzx"]})
    client.post("/suggest", json={"text": "the frery"})
    client.post("/suggest", json={"zzyzx": 1})
    client.get("/zzyzx")
    text = client.get("/metrics").text
    assert "zzyzx" not in text
    samples = [sample for family in text_string_to_metric_families(text) for sample in family.samples]
    values = {(sample.name.removeprefix("ghmm_"), *sample.labels.values()): sample.value for sample in samples}
    assert (values["texts_total",], values["texts_changed_total",]) == (4, 2)
    assert values["requests_total", "/suggest", "422"] == values["requests_total", "other", "404"] == 1
    assert values["request_duration_seconds_count", "/suggest"] == 2
    assert values["request_duration_seconds_sum", "/suggest"] > 0


def test_cors_is_off_unless_the_origin_is_allowed():
    def preflight(client, origin):
        headers = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "content-type"}
        return client.options("/correct", headers={"Origin": origin, **headers})

    shop, allowing = "https://shop.example", app_client(allow_origins=["https://Shop.example/"])
    assert preflight(allowing, shop).headers["Access-Control-Allow-Origin"] == shop
    assert allowing.post("/correct", json={}, headers={"Origin": shop}).headers["Access-Control-Allow-Origin"] == shop
    for refused in preflight(app_client(), shop), preflight(allowing, "https://other.example"):
        assert "Access-Control-Allow-Origin" not in refused.headers
        assert refused.json()["detail"]
    with pytest.raises(ghmm.GhmmError, match="not an origin"):
        app_client(allow_origins=["shop.example"])


def test_the_application_can_be_mounted():
    from fastapi import FastAPI

    host = FastAPI()
    host.mount("/spelling", app_client().app)
    client = testclient.TestClient(host)
    assert client.post("/spelling/correct", json={"text": TYPED}).json()["corrected"] == CORRECTED
    assert client.get("/spelling/static/page.js").headers["Content-Type"].startswith("text/javascript")
    assert metric(client, 'ghmm_requests_total{route="/correct",status="200"}', "/spelling/metrics") == 1


def test_the_page_and_explain_can_be_turned_off():
    client = app_client(page=False)
    assert {client.get(path).status_code for path in ("/", "/static/page.js")} == {404}
    assert {client.post(path, json={"text": "a"}).status_code for path in ("/explain", "/trellis")} == {404}
    assert client.post("/suggest", json={"text": TYPED}).json()["corrected"] == CORRECTED


@pytest.mark.parametrize("backend", ["asyncio", "trio"])
def test_the_application_runs_on(backend):
    pytest.importorskip(backend)
    with testclient.TestClient(app_client().app, backend=backend) as client:
        for size in 0, 30_000:
            assert client.post("/correct", json={"text": TYPED.ljust(size)}).json()["corrected"].strip() == CORRECTED
        assert client.post("/explain", json={"text": TYPED.ljust(500), "versus": ""}).status_code == 422
        assert client.post("/correct", content=bytes(LIMIT + 1)).status_code == 413


def test_a_port_in_use_is_named(client):
    result = CliRunner().invoke(main, ["serve", "--port", str(client.base_url.port)])
    assert result.exit_code == 1
    assert re.fullmatch(f"ghmm: cannot listen on 127.0.0.1 port {client.base_url.port}: .*in use.*\n", result.stderr)


@pytest.mark.parametrize("package", ["fastapi", "uvicorn"])
def test_a_missing_extra_is_named(monkeypatch, package):
    monkeypatch.delitem(sys.modules, "ghmm.serve", raising=False)
    monkeypatch.setitem(sys.modules, package, None)
    result = CliRunner().invoke(main, ["serve", "--port", "0"])
    assert result.exit_code == 1
    assert "pip install 'ghmm[serve]'" in result.stderr


def test_complete_gives_what_the_corrector_gives(client):
    result = client.post("/complete", json={"text": "the frery ligth", "k": 3}).json()
    expected = json.loads(json.dumps(list(map(asdict, tiny.corrector().complete("the frery ligth", 3)))))
    assert (result["corrected"], result["suggestions"]) == ("the ferry lighthouse", expected)
    assert client.post("/complete", json={"text": "a" * 1001}).status_code == 422
