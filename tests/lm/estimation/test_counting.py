import multiprocessing
import tracemalloc
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise

import numpy as np
import pytest

from ghmm.errors import GhmmError
from ghmm.lm.estimation.counting import chunked, count_chunk, count_texts, merge_counts
from ghmm.lm.ngram_keys import ID_LIMIT, pack, unpack
from lm.reference import END, random_texts


def as_dict(counts):
    result = {(word,): count for word, count in zip(counts.words, counts.word_counts.tolist(), strict=True)}
    for table in counts.bigrams, counts.trigrams:
        assert (np.diff(table.keys) > 0).all()
        for ids, count in zip(unpack(table.keys, table.order).tolist(), table.counts.tolist(), strict=True):
            result[tuple(counts.words[i] for i in ids)] = count
    return result


def naive_counts(texts, gaps=("42",)):
    counts = Counter()
    for text in texts:
        row = [END, *text.split(), END]
        counts.update([*zip(row[1:]), *pairwise(row), *zip(row, row[1:], row[2:], strict=False)])
    return {ngram: count for ngram, count in counts.items() if not set(ngram) & set(gaps)}


def count_in_chunks(texts, characters, **budgets):
    return merge_counts(map(count_chunk, chunked(texts, characters)), **budgets)


@pytest.mark.parametrize("characters", [50, 700, 10**6])
def test_counts_equal_the_naive_ones_however_they_are_chunked(characters):
    texts = random_texts(1, 300, numbers=0.1)
    counts = count_in_chunks(texts, characters)
    assert as_dict(counts) == naive_counts(texts)
    assert counts.words == count_chunk(texts).words


@pytest.mark.parametrize("gap", ["42", "x86", "http://example.org/a", "a" * 5000])
def test_a_number_or_code_is_no_word_and_keeps_its_neighbours_apart(gap):
    assert set(as_dict(count_texts([f"red {gap} shoes"]))) == {
        (END,),
        ("red",),
        ("shoes",),
        (END, "red"),
        ("shoes", END),
    }


def test_no_ngram_crosses_a_sentence_and_empty_ones_do_not_count():
    counts = count_texts(["", "It rains. It pours!\n\nrains", "...", ""])
    assert as_dict(counts) == naive_counts(["it rains", "it pours", "rains"])


def test_no_texts_give_only_the_boundary():
    assert as_dict(count_texts([])) == {(END,): 0}


def test_capitals_count_only_inside_a_sentence_of_a_line_with_both_cases():
    counts = count_in_chunks(["Bill paid the bill. Ask Bill", "pay BILL now", "PAY BILL", "pay bill"], 30)
    bill = counts.words.index("bill")
    assert (counts.word_counts[bill], counts.mid_sentence[bill], counts.capitalised[bill]) == (6, 3, 2)


def test_removed_words_leave_gaps():
    texts = random_texts(2, 100)
    counts = count_texts(texts)
    unwanted = counts.words[2:5]
    fewer = counts.without([*unwanted, "absent", END])
    assert as_dict(fewer) == naive_counts(texts, unwanted)
    assert fewer.dropped_words == counts.word_counts[2:5].sum()


@pytest.mark.parametrize(("max_words", "max_ngrams"), [(100, 10**6), (1000, 900), (60, 300), (1, 0)])
def test_past_a_budget_the_rarest_go_and_the_counts_stay_consistent(max_words, max_ngrams):
    texts = random_texts(3, 2000, vocabulary=400, numbers=0.02)
    counts = count_in_chunks(texts, 2000, max_words=max_words, max_ngrams=max_ngrams)
    found, exact = as_dict(counts), naive_counts(texts)
    assert len(counts.words) - 1 == max_words or len(found) - len(counts.words) == max_ngrams
    assert len(counts.words) - 1 <= max_words
    assert len(found) - len(counts.words) <= max_ngrams
    assert counts.word_counts.sum() + counts.dropped_words == sum(n for key, n in exact.items() if len(key) == 1)
    for ngram, count in found.items():
        assert count <= exact[ngram]
        assert len(ngram) == 1 or count <= min(found[ngram[1:]], found[ngram[:-1]])
    for ngram, count in Counter(exact).most_common(10 if max_ngrams else 2):
        assert found[ngram] == count


def test_memory_does_not_grow_with_the_corpus():
    parts = [count_chunk(random_texts(seed, 200, vocabulary=1250)) for seed in range(80)]

    def peak(size):
        tracemalloc.start()
        try:
            merge_counts(parts[:size], max_words=1000, max_ngrams=3000)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(80) < 1.3 * peak(10)


def test_chunks_counted_in_another_process_give_the_local_result():
    texts = random_texts(4, 500, vocabulary=300)
    budgets = {"max_words": 100, "max_ngrams": 500}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        remote = merge_counts(pool.map(count_chunk, chunked(texts, 1000)), **budgets)
    assert list(as_dict(remote).items()) == list(as_dict(count_in_chunks(texts, 1000, **budgets)).items())


@pytest.mark.parametrize("text", ["one two\nthree " * 30, "It is so. " * 30, "word " * 90, "x" * 300])
def test_a_long_text_is_cut_and_nothing_is_lost(text):
    chunks = ["".join(chunk) for chunk in chunked([text], 64)]
    assert "".join(chunks) == text
    assert max(map(len, chunks)) <= 64
    if "\n" in text or "." in text:
        assert as_dict(count_in_chunks([text], 64)) == as_dict(count_texts([text]))


@pytest.mark.parametrize("budget", [{"max_words": 0}, {"max_words": 10**7}, {"max_ngrams": -1}])
def test_an_impossible_budget_is_refused(budget):
    with pytest.raises(GhmmError, match=next(iter(budget))):
        count_texts(["a"], **budget)


def test_keys_hold_the_largest_ids():
    ids = np.array([[0, ID_LIMIT - 1, 1], [ID_LIMIT - 1] * 3], np.int32)
    assert (unpack(pack(ids.T), 3) == ids).all()
