"""Ragged arrays, the word table and the letter model, against lists and dicts."""

import math
import pickle
import random

import pytest

from ghmm.kernels.scores import LetterScorer, ScoreTable
from ghmm.kernels.vocabulary import Vocabulary
from ghmm.lm.letter_ngrams import EDGE, SEPARATOR, SpellingModel
from ghmm.toolkit import Rows, Status, Strings
from tiny import floats, ints, lexicon_of, random_word

ALPHABETS = ["abc", "aé\x00", "aš\ud800😀"]  # š shares its low byte with a
seeds = pytest.mark.parametrize("seed", range(9))


@seeds
def test_rows_act_as_lists(seed):
    rng = random.Random(seed)
    lists = [[rng.randint(-9, 9) for _ in range(rng.randint(0, 4))] for _ in range(rng.randint(1, 9))]
    rows, chosen = Rows.of(lists), rng.choices(range(len(lists)), k=seed)
    assert list(rows) == list(Rows(rows.offsets, rows.values)) == list(pickle.loads(pickle.dumps(rows))) == lists
    assert rows[-1] == lists[-1]
    assert rows.lengths.tolist() == [len(row) for row in lists]
    assert list(rows.take(chosen)) == [lists[i] for i in chosen]
    assert list(Rows.singles(ints(chosen))) == [[i] for i in chosen]


@seeds
def test_strings_act_as_lists(seed):
    rng = random.Random(seed)
    words = [random_word(rng, ALPHABETS[seed % 3], 0) for _ in range(9)]
    strings = Strings.of(words)
    assert list(strings) == list(pickle.loads(pickle.dumps(strings))) == words
    assert list(strings.take([8, 0, 0])) == [strings[-1], words[0], words[0]]


@pytest.mark.parametrize("offsets", [[], [1, 2], [0, 1], [0, 3], [0, 5, 2], [0, -1, 2]])
def test_rows_refuse_offsets_that_do_not_cut_the_values(offsets):
    with pytest.raises(ValueError, match="offsets"):
        Rows(offsets, [7, 8])


@pytest.mark.parametrize("index", [-1, 2, 2**31 - 1])
def test_indices_are_checked(index):
    with pytest.raises(IndexError):
        Rows.of([[1], [2]]).take([index])
    vocabulary = Vocabulary(lexicon_of({"a": -1}).index)
    for call in (vocabulary.spell, vocabulary.summarize, lambda rows: vocabulary.describe(rows.values)):
        with pytest.raises(IndexError):
            call(Rows.of([[index]]))


def naive_letter_score(table, order, unseen, word):
    def score(history, letter):
        if history + letter in table:
            return table[history + letter]
        return table.get(history + SEPARATOR, 0) + (score(history[1:], letter) if history else unseen)

    padded = EDGE + word + EDGE
    return sum(score(padded[max(end - order + 1, 0) : end], padded[end]) for end in range(1, len(padded)))


@seeds
def test_letter_scores_back_off(seed):
    rng = random.Random(seed)
    alphabet, order = "a😀b", seed % 4 + 1
    table = {random_word(rng, alphabet + EDGE, 1, order): -rng.randint(1, 40) / 8 for _ in range(30)}
    table |= {random_word(rng, alphabet + EDGE, 0, order) + SEPARATOR: rng.randint(-9, 9) / 8 for _ in range(9)}
    scorer = LetterScorer(ScoreTable.build(Strings.of(table), floats([*table.values()]), 1 + seed % 3), order, -7)
    words = [random_word(rng, alphabet + "z", 0) for _ in range(50)]
    assert scorer.log_probs(Strings.of(words)).tolist() == [naive_letter_score(table, order, -7, w) for w in words]


def test_the_letter_model_shares_out_a_probability_of_one():
    rng = random.Random(0)
    spelling = SpellingModel.fit(random_word(rng, "ab", 1, 2) for _ in range(300))
    words = [""]
    for word in words:
        words += [word + letter for letter in "ab" if len(word) < 12]
    assert sum(map(math.exp, spelling.log_probs(words))) == pytest.approx(1, abs=1e-3)


@seeds
def test_a_vocabulary_acts_as_a_dict(seed):
    rng = random.Random(seed)
    first, added = (
        {random_word(rng, ALPHABETS[(seed + i) % 3]): -rng.randint(8, 99) / 8 for _ in range(60)} for i in (0, 1)
    )
    lexicon = lexicon_of(first).extended(list(added), list(added.values()))
    listed = {"</s>": -2} | {word: max(first.get(word, -99), added.get(word, -99)) for word in first | added}
    asked = [random_word(rng, rng.choice(ALPHABETS)) for _ in range(200)]
    spellings = list(dict.fromkeys([*listed, *asked]))
    log_probs = [listed.get(word) or -6 + lexicon.spelling.log_probs([word])[0] for word in spellings]

    vocabulary = Vocabulary(lexicon.index)
    assert lexicon.ids(asked).tolist() == [spellings.index(word) if word in listed else -1 for word in asked]
    assert vocabulary.ids(asked).tolist() == [spellings.index(word) for word in asked]
    assert len(vocabulary) == len(spellings)
    scores, status, lengths = vocabulary.describe(ints(range(len(spellings))))
    assert scores.tolist() == pytest.approx(log_probs)
    assert (status[1:] & Status.KNOWN).tolist() == [word in listed for word in spellings[1:]]
    assert lengths.tolist() == [len(word) for word in spellings]

    phrases = [rng.choices(range(len(spellings)), k=rng.randint(1, 4)) for _ in range(40)]
    for gap in ("", " "):
        spelled = vocabulary.spell(Rows.of(phrases), bool(gap))
        assert list(spelled) == [gap.join(spellings[word] for word in phrase) for phrase in phrases]
    for phrase, rarest, measures in zip(phrases, *vocabulary.summarize(Rows.of(phrases)), strict=True):
        own, sizes = scores[phrase], lengths[phrase]
        assert rarest == phrase[own.argmin()]
        expected = [own.sum(), own.min(), own.max(), len(phrase), sizes[0], sizes[-1], sizes.min()]
        assert measures[:7].tolist() == pytest.approx(expected)
