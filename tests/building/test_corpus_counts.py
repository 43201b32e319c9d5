import numpy as np

import tiny
from ghmm.building.corpus_counts import count_corpus
from ghmm.lm.ngram_keys import unpack
from ghmm.text.rules import TextRules


def by_spelling(counts):
    words = np.array(counts.words)
    found = dict(zip(counts.words, counts.word_counts.tolist(), strict=True))
    for ngrams in (counts.bigrams, counts.trigrams):
        found |= zip(map(tuple, words[unpack(ngrams.keys, ngrams.order)]), ngrams.counts.tolist(), strict=True)
    return found


def test_a_count_weighs_as_that_many_repeats():
    counted = dict(zip(tiny.SENTENCES, [0, 1, 2, 3, 4, 7, 8, 13, 40, 1, 100], strict=True))
    repeated = [text for text, count in counted.items() for _ in range(count)]
    assert by_spelling(count_corpus(counted)) == by_spelling(count_corpus(repeated))


def test_counts_are_rounded_but_not_to_nothing():
    found = by_spelling(count_corpus({"ferry": 0.2, "pond": 2.6, "boat": 10**9}))
    assert (found["ferry"], found["pond"], found["boat"]) == (1, 3, 10**9)


def test_the_text_rules_are_followed():
    assert "école" in count_corpus({"l'école": 3}, rules=TextRules.from_settings({"clitics": ["l'"]})).words


def test_a_rare_slip_in_a_counted_log_is_corrected():
    learned = tiny.corrector().with_corpus({"wireless keyboard": 4000, "wireless keybord": 3})
    assert learned.correct("wireless keybord") == "wireless keyboard"
