"""Prints the table of docs/completion.md, or fits the weights of completions.

python tests/benchmarks/completion.py DATA [measure] [speed] [fit]
"""

import random
import re
import sys
import time
from bisect import bisect_left
from collections import Counter
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from scipy.optimize import minimize

import ghmm
from ghmm.corrector import engine_of
from ghmm.engine import completion
from ghmm.io import read_pairs

WORD = re.compile(r"[a-z0-9]+")
WEB_QUERIES = 4000
PENALTY = 0.5  # on the squared weights


@cache
def shop(data, name):
    return ghmm.load("en-query").with_catalogue((data / name / "titles.txt").read_text("utf-8").splitlines())


def last_words(data, name):
    """(the text before, the typed last word, the intended one) of each row that ends in a word."""
    rows = []
    for typed, answers in read_pairs(data / name):
        before, space, last = typed.lower().rpartition(" ")
        meant = WORD.findall(answers[0].lower().replace("'", ""))
        if last.isalpha() and meant:
            rows.append((before + space, last, meant[-1]))
    return rows


def last_word(reading):
    return "".join(WORD.findall(reading.text.lower().replace("'", ""))[-1:])


def shares(find, rows):
    """By whether the prefix is misspelled: the rows, and the shares with the answer first and among three."""
    ranks = {True: [], False: []}
    for before, typed, meant in rows:
        if len(typed) >= 6:
            found = [last_word(reading).removesuffix("s") for reading in find(before + typed[:-2], 3)]
            stem = meant.removesuffix("s")
            ranks[not meant.startswith(typed[:-2])].append((found[0] == stem, stem in found))
    return {is_misspelled: (len(hits), *np.mean(hits, axis=0)) for is_misspelled, hits in ranks.items()}


def print_row(name, found):
    wrong, right = found[True], found[False]
    print(
        f"| {name} | {wrong[1]:.1%}; {wrong[2]:.1%} | {right[1]:.1%}; {right[2]:.1%} | {wrong[0]:,}; {right[0]:,} |",
        flush=True,
    )


def measure(data):
    print("| | misspelled prefix: first; among three | right prefix | rows |\n|---|---|---|---|")
    for name, corrector, path in (
        ("games, with its titles", shop(data, "games"), "games/dev.tsv"),
        ("hardware, with its titles", shop(data, "shop"), "shop/checked-dev.tsv"),
        ("web queries", ghmm.load("en-query"), "queries/webis-dev.tsv"),
    ):
        rows = last_words(data, path)
        print_row(f"{name}: `complete`", shares(corrector.complete, rows))
        print_row(f"{name}: `suggest`", shares(corrector.suggest, rows))
    print_row("hardware: frequency alone", shares(by_frequency(data), last_words(data, "shop/checked-dev.tsv")))


def by_frequency(data):
    """A baseline: the titles' commonest word that begins with exactly what was typed."""
    counts = Counter(WORD.findall((data / "shop/titles.txt").read_text("utf-8").lower()))
    words = sorted(counts)

    def find(text, k):
        prefix = text.rpartition(" ")[2]
        found = words[bisect_left(words, prefix) : bisect_left(words, prefix + "~")] or [prefix]
        return [SimpleNamespace(text=word) for word in sorted(found, key=counts.get, reverse=True)[:k]]

    return find


def speed(data):
    rows = last_words(data, "shop/checked-dev.tsv")[:600]
    for name, corrector in (("hardware", shop(data, "shop")), ("en-query", ghmm.load("en-query"))):
        for label, cut in (("one letter", 1), ("three letters", 3), ("all but two letters", -2)):
            seconds = {corrector.complete: 0.0, corrector.suggest: 0.0}
            for before, typed, _ in rows:
                for find in random.sample(list(seconds), 2):
                    start = time.process_time()
                    find(before + typed[:cut], 5)
                    seconds[find] += time.process_time() - start
            print(
                f"{name}, {label}: {seconds[corrector.complete] / seconds[corrector.suggest]:.2f} times suggest's time"
            )


def example(engine, text, meant):
    """The measures of each way to read the last token, its log probability without them, and whether it is right."""
    batch = engine.tokenize([text])
    states = completion.completion_states(engine, batch, limit=24)
    if states is None:
        return None
    changes = engine.propose(batch)
    kept_scores, scores = engine.score(changes)
    chosen = np.concatenate([engine.prune(changes, kept_scores, scores), len(changes) + np.arange(len(states))])
    scores = np.concatenate([scores, np.full(len(states), kept_scores[states.starts[0]])])
    lattices = engine.connect(changes.followed_by(states), kept_scores, scores, chosen.astype(np.int32))
    every = lattices.edges.states
    (last,) = np.nonzero(every.starts + every.spans == len(batch) - 1)
    is_right = np.array([every.texts[state].split()[-1].replace("'", "") == meant for state in last.tolist()])
    columns = np.column_stack([column for _, column in completion.weighted_columns(engine, states)])
    columns = np.vstack([np.zeros((len(last) - len(states), columns.shape[1])), columns])
    return (columns, np.log(lattices.posteriors[last] + 1e-300), is_right) if is_right.any() else None


def examples(corrector, rows):
    """Each last word is cut at a random place, so that nothing is learned of where the measure cuts it."""
    chance = random.Random(0)
    texts = [(before + typed[: chance.randint(1, len(typed))], meant) for before, typed, meant in rows]
    return list(filter(None, (example(engine_of(corrector), *one) for one in texts)))


def fitted(found):
    """The weights of a multinomial logit. A model without the catalogue's columns has 0 in them."""
    width = max(columns.shape[1] for columns, _, _ in found)
    columns = np.vstack([np.pad(one, ((0, 0), (0, width - one.shape[1]))) for one, _, _ in found])
    offsets, is_right = (np.concatenate([one[part] for one in found]) for part in (1, 2))
    sizes = [len(one[1]) for one in found]
    starts = np.cumsum([0, *sizes[:-1]])

    def normalised(scores):
        totals = np.logaddexp.reduceat(scores, starts)
        return totals.sum(), np.exp(scores - np.repeat(totals, sizes))

    def loss(weights):
        scores = offsets + columns @ weights
        (of_all, shares_of_all), (of_right, shares_of_right) = map(
            normalised, (scores, np.where(is_right, scores, -1e9))
        )
        gradient = (shares_of_all - shares_of_right) @ columns + 2 * PENALTY * weights
        return of_all - of_right + PENALTY * weights @ weights, gradient

    return minimize(loss, np.zeros(width), jac=True, method="L-BFGS-B").x


def fit(data):
    """Prints the figures of two folds of the shop's training queries, and then the weights of both together."""
    corrector, rows = shop(data, "shop"), last_words(data, "shop/checked-train.tsv")
    tables = [completion.WEIGHTS, *(one.completion_weights for one in engine_of(corrector).parts.emissions)]
    places = [(table, name) for table in tables for name in table]
    web = examples(ghmm.load("en-query"), last_words(data, "queries/webis-train.tsv")[:WEB_QUERIES])
    folds = [rows[: len(rows) // 2], rows[len(rows) // 2 :]]
    of_folds = [examples(corrector, fold) for fold in folds]
    for fold, others in zip(folds, reversed(of_folds), strict=True):
        for (table, name), weight in zip(places, fitted(others + web), strict=True):
            table[name] = weight
        print_row("a fold, fitted on the other", shares(corrector.complete, fold))
    weights = fitted(of_folds[0] + of_folds[1] + web)
    print({name: round(float(weight), 2) for (_, name), weight in zip(places, weights, strict=True)})


if __name__ == "__main__":
    for part in sys.argv[2:] or ("measure", "speed"):
        {"measure": measure, "speed": speed, "fit": fit}[part](Path(sys.argv[1]))
