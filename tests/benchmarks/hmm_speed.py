"""Viterbi and Baum-Welch beside hmmlearn, on one thread. Usage: python tests/benchmarks/hmm_speed.py DATA"""

import sys
import time
from pathlib import Path

import numpy as np
from hmmlearn.hmm import CategoricalHMM
from threadpoolctl import threadpool_limits

from ghmm.hmm import HMM, LetterModel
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


def compare(hmm, sequences):
    # hmmlearn is handed ready-made arrays; ghmm's time includes turning symbols into numbers and back.
    symbols = np.array([[hmm.symbols.index(symbol)] for sequence in sequences for symbol in sequence])
    lengths = [len(sequence) for sequence in sequences]

    def peer():
        model = CategoricalHMM(len(hmm.states), implementation="scaling", n_iter=1, init_params="")
        model.startprob_, model.transmat_ = hmm.transitions[-1, :-1].copy(), hmm.transitions[:-1, :-1].copy()
        model.emissionprob_ = hmm.emissions[:, :-1].copy()
        return model

    viterbi = hmm.viterbi_many if len(sequences) > 1 else lambda sequences: [hmm.viterbi(sequences[0])]
    paths, (total, _) = race("Viterbi", lambda: viterbi(sequences), lambda: peer().decode(symbols, lengths))
    np.testing.assert_allclose(sum(score for _, score in paths), total)
    # Paths may tie, so ours is scored again instead of being compared with theirs.
    states = [hmm.states.index(state) for state in paths[0][0]]
    steps = hmm.transitions[[-1, *states[:-1]], states] * hmm.emissions[states, symbols[: len(states), 0]]
    np.testing.assert_allclose(np.log(steps).sum(), paths[0][1])
    (ours, _), theirs = race(
        "a round of Baum-Welch", lambda: hmm.baum_welch(sequences, 1), lambda: peer().fit(symbols, lengths)
    )
    np.testing.assert_allclose(ours.transitions[:-1, :-1], theirs.transmat_, atol=1e-9)
    np.testing.assert_allclose(ours.emissions[:, :-1], theirs.emissionprob_, atol=1e-9)


def random_model(rng, states, symbols):
    """Every transition and emission is possible, so no work can be skipped."""
    transitions = np.pad(rng.dirichlet(np.ones(states), states + 1), ((0, 0), (0, 1)))
    emissions = np.pad(rng.dirichlet(np.ones(symbols), states), ((0, 0), (0, 1)))
    return HMM.from_arrays(range(states), range(symbols), transitions, emissions)


def main(data):
    rng = np.random.default_rng(0)
    for states in 3, 26:
        print(f"{states} states, random tables: a list of 200,000 random symbols out of 26")
        compare(random_model(rng, states, 26), [rng.integers(26, size=200_000).tolist()])
    pairs = [(typed, answers[0]) for typed, answers in read_pairs(data / "letters/train10.tsv")]
    words = [typed for typed, _ in pairs]
    print(f"26 states, the letter model of train10: its {len(words):,} words, {sum(map(len, words)):,} letters")
    compare(LetterModel.train(pairs, 1, end=False).hmm, words)


if __name__ == "__main__":
    with threadpool_limits(1):
        main(Path(sys.argv[1]))
