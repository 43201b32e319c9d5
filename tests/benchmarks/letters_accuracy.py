"""Letter error of the letter-level HMMs. Usage: python tests/benchmarks/letters_accuracy.py DATA"""

import random
import re
import sys
from collections import Counter
from pathlib import Path

import numpy as np
from hmmlearn.hmm import CategoricalHMM

from ghmm.hmm import LetterModel
from ghmm.io import read_corpus, read_pairs

SLIP_RATE = 0.03  # of insertions, and of deletions, for each letter


def pairs_of(path):
    return [(typed, answers[0]) for typed, answers in read_pairs(path)]


def with_slips(pairs, seed):
    rng = random.Random(seed)
    alphabet = sorted({letter for _, intended in pairs for letter in intended})

    def slip(letter):
        return letter * (rng.random() >= SLIP_RATE) + rng.choice(alphabet) * (rng.random() < SLIP_RATE)

    return [("".join(map(slip, typed)) or typed, intended) for typed, intended in pairs]


def hmmlearn_error(hmm, pairs):
    """The letter error of hmmlearn's Viterbi over the same tables, and the words on which the two differ."""
    peer = CategoricalHMM(len(hmm.states), n_features=len(hmm.symbols))
    peer.startprob_, peer.transmat_ = hmm.transitions[-1, :-1], hmm.transitions[:-1, :-1]
    peer.emissionprob_ = hmm.emissions[:, :-1]
    wrong = differ = 0
    for typed, intended in pairs:
        path = [hmm.states[i] for i in peer.predict(np.array([[hmm.symbols.index(letter)] for letter in typed]))]
        wrong += sum(a != b for a, b in zip(path, intended, strict=True))
        differ += path != hmm.viterbi(typed)[0]
    return wrong / sum(len(intended) for _, intended in pairs), differ


def show(name, report):
    print(
        f"  {name:48} letters {report['letter_error']:6.2%}  words {report['word_error']:6.2%}  "
        f"distance {report['edit_distance']:5}  corrected {report['corrected']:4}  introduced {report['introduced']:4}",
        flush=True,
    )


def show_nothing(report):
    before = {name.removesuffix("_before"): value for name, value in report.items() if name.endswith("_before")}
    show("doing nothing", {**before, "corrected": 0, "introduced": 0})


def main(data):
    books = Counter(word for text in read_corpus(data / "books/en") for word in re.findall(r"[^\W\d_]+", text.lower()))
    for rate in 10, 20:
        train, test = (pairs_of(data / f"letters/{part}{rate}.tsv") for part in ("train", "test"))
        print(f"test{rate}")
        first = LetterModel.train(train, 1, end=False)
        show_nothing(first.evaluate(test))
        show("order 1, no end state", first.evaluate(test))
        print(
            "    hmmlearn on the same tables: letters {:.2%}, {} words differ".format(*hmmlearn_error(first.hmm, test))
        )
        show("order 1", LetterModel.train(train, 1).evaluate(test))
        show("order 2, no end state", LetterModel.train(train, 2, end=False).evaluate(test))
        second = LetterModel.train(train, 2)
        show("order 2", second.evaluate(test))
        show("order 2, posterior decoding", second.evaluate(test, posterior=True))
        unsupervised, history = LetterModel.from_words(books).baum_welch(typed for typed, _ in train)
        show(f"order 2, books and {len(history)} rounds of Baum-Welch", unsupervised.evaluate(test))

    clean = pairs_of(data / "letters/train10.tsv")
    train, test = with_slips(clean, seed=1), with_slips(pairs_of(data / "letters/test10.tsv"), seed=2)
    print(f"test10 with {SLIP_RATE:.0%} of insertions and {SLIP_RATE:.0%} of deletions")
    plain = LetterModel.train(clean).evaluate(test)
    show_nothing(plain)
    show("order 2, substitutions only", plain)
    show("order 2 with slips", LetterModel.train(train).evaluate(test))
    unsupervised, history = LetterModel.from_words(books, slips=True).baum_welch(typed for typed, _ in train[:5000])
    show(f"with slips, books and {len(history)} rounds of Baum-Welch", unsupervised.evaluate(test))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
