"""Batching, fairness and overload. A plugin holds up the decoding of chosen words, so nothing depends on timing."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from types import SimpleNamespace

import pytest

import ghmm
import tiny
from serve.running_server import metric, wait_until

testclient = pytest.importorskip("fastapi.testclient")
SMALL, LARGE = 'ghmm_queue_length{queue="small"}', 'ghmm_queue_length{queue="large"}'


@contextmanager
def held_up(first_text, **settings):
    """A server that is stuck decoding `first_text` until `release()`. Its plugin fails on "cofee"."""
    from ghmm.serve import create_app

    began, may_end = threading.Event(), threading.Event()

    class Feature:
        def emission(self, state):
            if state.typed == "gardne":
                began.set()
                assert may_end.wait(60)
            if state.typed == "harbuor":
                raise SystemExit
            return 1 / (state.typed != "cofee") - 1

    class Plugin:
        @ghmm.hookimpl
        def ghmm_features(self):
            return {"odd": Feature}

    app = create_app(ghmm.Corrector(tiny.model(), [Plugin()]).with_feature("odd"), **settings)
    with testclient.TestClient(app) as client, ThreadPoolExecutor(20) as pool:

        def post(path="/correct", **body):
            return pool.submit(client.post, path, json=body)

        first = post(text=first_text)
        try:
            assert began.wait(60)
            yield SimpleNamespace(client=client, post=post, release=may_end.set)
        finally:
            may_end.set()
        assert first.result().status_code == 200


def test_waiting_requests_share_a_call_and_each_gets_its_own_answer():
    with held_up("gardne") as server:
        ones = [server.post(text=f"{n} a leter") for n in range(6)]
        several, none = server.post(texts=["the frery", "a boat"]), server.post(texts=[])
        cautious = server.post(text="a leter", min_confidence=1)
        readings = [server.post("/suggest", text="a leter", k=k) for k in (1, 2)]
        wait_until(lambda: metric(server.client, SMALL) == 11)
        assert server.client.get("/health").status_code == 200
        server.release()
        assert [one.result().json()["corrected"] for one in ones] == [f"{n} a letter" for n in range(6)]
        assert [result["corrected"] for result in several.result().json()["results"]] == ["the ferry", "a boat"]
        assert none.result().json() == {"results": []}
        assert cautious.result().json()["corrected"] == "a leter"
        assert [len(one.result().json()["suggestions"]) for one in readings] == [1, 2]
        assert metric(server.client, "ghmm_batches_total") == 1 + 4  # the first, then one for each kind of setting


@pytest.mark.parametrize("path", ["/correct", "/suggest"])
def test_kept_words_and_typo_rates_share_a_call_and_hold_for_their_own_request(path):
    text = "A leter, the frery"
    options = [{}, {"keep": ["LETER"]}, {"typo_rate": 0}, {"typo_rate": "auto", "keep": ["the frery"]}, {"keep": []}]
    with held_up("gardne") as server:
        futures = [server.post(path, texts=[text, text], **one) for one in options]
        wait_until(lambda: metric(server.client, SMALL) == len(options))
        server.release()
        answers = [future.result().json()["results"] for future in futures]
        assert metric(server.client, "ghmm_batches_total") == 2
        assert all(first == second for first, second in answers)
        assert [first["corrected"] for first, _ in answers] == [
            "A letter, the ferry",
            "A leter, the ferry",
            text,
            "A letter, the frery",
            "A letter, the ferry",
        ]
        assert server.post(path, texts=[], keep=["a"]).result().json() == {"results": []}


def test_a_request_that_fails_does_not_fail_its_batch():
    with held_up("gardne") as server:
        futures = [server.post(text=text) for text in ("a leter", "cofee", "harbuor", "the frery")]
        wait_until(lambda: metric(server.client, SMALL) == 4)
        server.release()
        responses = [future.result() for future in futures]
        assert [response.status_code for response in responses] == [200, 500, 500, 200]
        assert "'odd'" in responses[1].json()["detail"]
        assert responses[2].json()["detail"]
        assert responses[3].json()["corrected"] == "the ferry"
        assert metric(server.client, "ghmm_texts_total") == 3


def test_smaller_requests_do_not_wait_for_large_ones_whose_queue_is_full():
    with held_up("gardne".ljust(30_000)) as server:
        waiting = [server.post("/suggest", text="-" * 998, k=1000) for _ in range(4)]
        wait_until(lambda: metric(server.client, LARGE) == 4)
        refused = server.post(text="-" * 30_000).result()
        assert (refused.status_code, refused.headers["Retry-After"]) == (503, "1")
        for size in 10, 5000:
            assert server.post(text="a leter".ljust(size)).result().json()["corrected"].strip() == "a letter"
        server.release()
        assert [future.result().status_code for future in waiting] == [200] * 4


def test_past_max_queue_comes_503_until_there_is_room():
    with held_up("gardne", max_queue=2) as server:
        waiting = [server.post(text="a leter") for _ in range(2)]
        wait_until(lambda: metric(server.client, SMALL) == 2)
        assert "queue of small requests is full" in server.post(text="a leter").result().json()["detail"]
        assert [server.client.get(path).status_code for path in ("/health", "/ready")] == [200, 503]
        server.release()
        assert [future.result().status_code for future in waiting] == [200, 200]
        assert server.client.get("/ready").json() == {"status": "ready"}
        assert server.post(text="a leter").result().status_code == 200
        assert metric(server.client, 'ghmm_requests_total{route="/correct",status="503"}') == 1
