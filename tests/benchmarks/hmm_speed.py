"""Viterbi and Baum-Welch beside hmmlearn, on one thread. Usage: python tests/benchmarks/hmm_speed.py DATA"""

import sys
import time
from pathlib import Path

import numpy as np
from hmmlearn.hmm import CategoricalHMM
from threadpoolctl import threadpool_limits

from ghmm.hmm import LetterModel
from ghmm.io import read_pairs


def race(name, ours, theirs, rounds=5):
    """Prints the best processor time of each, taken in turns, and returns their results."""
    best, results = [np.inf, np.inf], [None, None]
    for _ in range(rounds):
        for side, run in enumerate((ours, theirs)):
            start = time.process_time()
            results[side] = run()
            best[side] = min(best[side], time.process_time() - start)
    print(
        f"  {name:22} ghmm {best[0] * 1e3:6.1f} ms   hmmlearn {best[1] * 1e3:7.1f} ms   {best[1] / best[0]:5.1f} times"
    )
    return results


def compare(hmm, words):
    # hmmlearn is handed ready-made arrays; ghmm's time includes turning strings into numbers and back.
    symbols = np.array([[hmm.symbols.index(letter)] for word in words for letter in word])
    lengths = [len(word) for word in words]

    def peer():
        model = CategoricalHMM(len(hmm.states), implementation="scaling", n_iter=1, init_params="")
        model.startprob_, model.transmat_ = hmm.transitions[-1, :-1].copy(), hmm.transitions[:-1, :-1].copy()
        model.emissionprob_ = hmm.emissions[:, :-1].copy()
        return model

    paths, (total, _) = race("Viterbi", lambda: hmm.viterbi_many(words), lambda: peer().decode(symbols, lengths))
    np.testing.assert_allclose(sum(score for _, score in paths), total)
    (ours, _), theirs = race(
        "a round of Baum-Welch", lambda: hmm.baum_welch(words, 1), lambda: peer().fit(symbols, lengths)
    )
    np.testing.assert_allclose(ours.transitions[:-1, :-1], theirs.transmat_, atol=1e-9)
    np.testing.assert_allclose(ours.emissions[:, :-1], theirs.emissionprob_, atol=1e-9)


def main(data):
    pairs = [(typed, answers[0]) for typed, answers in read_pairs(data / "letters/train10.tsv")]
    hmm, words = LetterModel.train(pairs, 1, end=False).hmm, [typed for typed, _ in pairs]
    cases = {"train10": words, "its distinct words": list(dict.fromkeys(words)), "as one sequence": ["".join(words)]}
    for name, sequences in cases.items():
        print(f"{name}: {len(sequences):,} sequences, {sum(map(len, sequences)):,} symbols")
        compare(hmm, sequences)


if __name__ == "__main__":
    with threadpool_limits(1):
        main(Path(sys.argv[1]))
