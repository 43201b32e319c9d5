"""One corrector in many threads and in other processes."""

import copy
import multiprocessing
import pickle
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import count, islice

import ghmm
import tiny

TEXTS = [tiny.mistyped(seed) for seed in range(60)] + ["the zorblte boat", "warm bok chyo"]


def test_threads_share_a_corrector_from_its_first_use():
    expected = [tiny.corrector().suggest(text) for text in TEXTS]
    fresh = pickle.loads(pickle.dumps(tiny.corrector()))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            assert list(pool.map(fresh.suggest, TEXTS * 4)) == expected * 4
    finally:
        sys.setswitchinterval(interval)


def test_a_spawned_worker_has_the_tuned_weights_and_added_words(monkeypatch):
    monkeypatch.setenv("PYTHONHASHSEED", "1")  # ties must not depend on the order of a set
    tuned = tiny.corrector().with_weights({"change": -0.25, "error@split": 0.125}).with_words(["zorblet", "bok choy"])
    assert tuned.correct("the zorblte boat") == "the zorblet boat"
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for corrector in (tuned, ghmm.load().with_words(["zorblet"])):
            assert list(pool.map(corrector.suggest, TEXTS, chunksize=len(TEXTS))) == list(map(corrector.suggest, TEXTS))


def test_a_used_model_can_be_copied():
    corrector = tiny.corrector()
    expected = corrector.suggest(TEXTS[0])
    assert ghmm.Corrector(copy.deepcopy(corrector.model)).suggest(TEXTS[0]) == expected


def test_workers_read_an_endless_stream_lazily():
    numbers = count()
    answers = tiny.corrector().correct_many((str(number) for number in numbers), workers=2)
    assert list(islice(answers, 3)) == ["0", "1", "2"]
    assert next(numbers) < 100_000
