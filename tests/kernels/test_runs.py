"""Picking runs of tokens, describing their surroundings and finding words by key, against loops."""

import random

import numpy as np
import pytest

import ghmm
import tiny
from ghmm.kernels.runs import surroundings
from ghmm.text.tokens import Tokenizer
from ghmm.toolkit import SURROUNDING_COLUMNS, Batch, Mark, Status, WordsByKey
from tiny import ints

seeds = pytest.mark.parametrize("seed", range(12))


def random_batch(seed):
    extras = [" in the", " Then theFerry left.", " at9 noon,too", "\nno 7 zzq"]
    texts = [tiny.mistyped(seed * 4 + n, 0.15) + extra for n, extra in enumerate(extras)]
    return Batch(Tokenizer()(texts), tiny.model().tables)


@seeds
@pytest.mark.parametrize("doubtful", [None, False, True])
def test_select(seed, doubtful):
    batch, fewest, most, rare = random_batch(seed), seed % 2 + 1, seed % 3 + 2, -4.5
    (gains,) = batch.gains.values()
    expected = []
    for start in range(len(batch)):
        for end in range(start + fewest, min(start + most + 1, len(batch))):
            run = slice(start, end)
            readable = batch.marks[start] & Mark.EDITABLE and (batch.marks[run][1:] & Mark.JOINS_PREVIOUS).all()
            has_doubt = ((batch.status[run] & Status.KNOWN == 0) | (batch.log_probs[run] < rare)).any()
            if readable and doubtful in (None, has_doubt):
                alone = batch.log_probs[run].sum()
                scores = pytest.approx([alone, alone + gains[start : end + 1].sum()], abs=1e-3)
                expected.append((start, end - start, "".join(batch.tokens.keys[run]), scores))
    runs = batch.select(fewest, most, doubtful, rare)
    scores = np.column_stack([runs.log_probs, runs.fitted]).tolist()
    assert list(zip(runs.starts, runs.spans, runs.letters, scores, strict=True)) == expected


def naive_surroundings(marks, status, log_probs, start, end):
    sentence_of = np.cumsum([0, *(marks[:-1] & Mark.BOUNDARY != 0)])
    sentence = np.flatnonzero(sentence_of == sentence_of[start])
    others = [token for token in sentence if not start <= token < end]
    editable = [token for token in others if marks[token] & Mark.EDITABLE]
    capitals = Mark.CAPITAL | Mark.UPPER | Mark.INNER_CAPITAL
    unknown = [token for token in editable if not marks[token] & capitals and not status[token] & Status.KNOWN]
    rare = [token for token in editable if log_probs[token] < -12 and token not in unknown]
    length = sum(marks[sentence] & Mark.EDITABLE)
    return {
        "first_marks": marks[start],
        "last_marks": marks[end - 1],
        "previous_marks": marks[start - 1] if start else Mark.BOUNDARY,
        "next_marks": marks[end],
        "sentence_length": length,
        "other_unknown": len(unknown),
        "unknown_share": len(unknown) / length,
        "hump": marks[start] // Mark.HUMP,
        "other_odd": sum(marks[others] & (Mark.INNER_CAPITAL | Mark.NUMBERED | Mark.CROWDED) != 0),
        "other_rare": len(rare),
        "rare_share": len(rare) / length,
    }


@seeds
def test_surroundings(seed):
    batch = random_batch(seed)
    runs, log_probs = batch.select(1, 3), batch.log_probs * 3
    found = surroundings(batch.marks, batch.status, log_probs, runs.starts, runs.spans, -12.0)
    for row, start, span in zip(found.tolist(), runs.starts, runs.spans, strict=True):
        expected = naive_surroundings(batch.marks, batch.status, log_probs, start, start + span)
        assert row == pytest.approx([expected[name] for name in SURROUNDING_COLUMNS])


@seeds
def test_words_by_key(seed):
    rng = random.Random(seed)
    listed = [(rng.randrange(-3, 4), rng.randrange(99)) for _ in range(seed * 15)]
    wanted = rng.choices(range(-5, 6), k=20)
    index = WordsByKey(**WordsByKey.pack(ints([key for key, _ in listed]), ints([word for _, word in listed])))
    under = {key: [word for own, word in listed if own == key][: WordsByKey.MOST] for key in wanted}
    rows, words = index.find(ints(wanted))
    assert list(zip(rows, words, strict=True)) == [(row, [w]) for row, key in enumerate(wanted) for w in under[key]]


def test_keys_out_of_order_are_refused():
    with pytest.raises(ghmm.GhmmError, match="in order"):
        WordsByKey([2, 1], [5, 6])
