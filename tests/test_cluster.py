import os
import socket
import subprocess
import sys
import time

import pytest

import ghmm
from ghmm.building import corpus_counts as reading
from ghmm.lm.estimation import counting
from ghmm.toolkit import Noise
from made_up_language import sentences

distributed = pytest.importorskip("distributed")

from ghmm.cluster import Cluster  # noqa: E402


def local_cluster(workers):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )


@pytest.fixture(scope="module")
def dask():
    with local_cluster(2) as cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture(scope="module")
def corrector():
    return ghmm.train(sentences(100)).with_words(["zorblet"])


@pytest.fixture(scope="module")
def typed(corrector):
    noise = Noise(corrector)
    return ["zorblte", "", *(noise.corrupt(text, 0.1) for text in sentences(200, seed=1))]


@pytest.fixture
def small_tasks(monkeypatch):
    monkeypatch.setattr("ghmm.cluster.batches", lambda texts: ([text] for text in texts))


def held_models(dask):
    found = dask.run(lambda dask_worker: sum(name.startswith("ghmm") for name in dask_worker.plugins))
    return list(found.values())


def command(*arguments):
    return subprocess.run([sys.executable, "-m", "ghmm", *map(str, arguments)], capture_output=True, text=True)


def test_results_equal_a_local_run_and_the_model_is_sent_once(dask, corrector, typed, small_tasks):
    with Cluster(dask.scheduler.address) as cluster:
        assert list(cluster.correct_many(corrector, typed, 0.9)) == list(corrector.correct_many(typed, 1, 0.9))
        assert list(cluster.suggest_many(corrector, typed[:20], 3)) == list(corrector.suggest_many(typed[:20], 3))
        assert held_models(dask) == [1, 1]
    assert held_models(dask) == [0, 0]


def test_training_equals_a_local_run(dask, tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "chunked", lambda texts: counting.chunked(texts, 300))
    for name, scheduler in (("local", None), ("remote", dask.scheduler.address)):
        trained = ghmm.train(sentences(100), scheduler=scheduler, max_ngrams=500)
        trained.with_corpus(sentences(30, seed=3), scheduler=scheduler).save(tmp_path / name)
    assert (tmp_path / "local").read_bytes() == (tmp_path / "remote").read_bytes()


def test_the_commands(dask, corrector, typed, tmp_path):
    corpus, model, source = tmp_path / "corpus.txt", tmp_path / "model.ghmm", tmp_path / "typed.txt"
    corpus.write_text("\n".join(sentences(100)))
    source.write_text("\n".join(typed))
    assert command("train", corpus, "-o", model, "--scheduler", dask.scheduler.address).returncode == 0
    result = command("correct", "-i", source, "-m", model, "--scheduler", dask.scheduler.address)
    assert (result.stdout.split("\n"), result.stderr) == (list(ghmm.train(sentences(100)).correct_many(typed)), "")


def test_a_worker_lost_mid_run(dask, corrector, typed, small_tasks):
    victim, pid = next(iter(dask.run(os.getpid).items()))
    with Cluster(dask.scheduler.address) as cluster:
        results = cluster.correct_many(corrector, typed)
        first = [next(results) for _ in range(20)]
        os.kill(pid, 9)
        assert [*first, *results] == list(corrector.correct_many(typed))
        deadline = time.monotonic() + 60
        while len(set(dask.nthreads()) - {victim}) < 2 and time.monotonic() < deadline:
            time.sleep(0.1)
        assert held_models(dask) == [1, 1], "the worker that replaces it gets the model too"


def test_no_workers_and_then_no_scheduler(corrector):
    with local_cluster(0) as empty, Cluster(empty.scheduler_address, timeout=1) as cluster:
        with pytest.raises(ghmm.GhmmError, match="no workers"):
            list(cluster.correct_many(corrector, ["text"]))
        empty.close()
        with pytest.raises(ghmm.GhmmError, match="lost the Dask scheduler"):
            list(cluster.correct_many(corrector, ["text"]))


def test_an_unreachable_scheduler():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # bound, so that nobody else takes the port, but not listening
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(ghmm.GhmmError, match=f"cannot reach a Dask scheduler at {address}"):
            Cluster(address, timeout=0.3)


def test_an_empty_address_is_one_line():
    result = command("correct", "text", "--scheduler", "")
    assert result.returncode == 1 and result.stderr.count("\n") == 1 and "tcp://HOST:8786" in result.stderr
