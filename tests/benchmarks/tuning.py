"""Measures the learners on real queries: python tests/benchmarks/tuning.py DATA [dev] [folds] [few] [em]

`folds` and `few` start from weights fitted on sentences alone, because those of "en" have seen queries/train.tsv.
"""

import random
import sys
import time
import warnings
from dataclasses import replace
from functools import cache
from pathlib import Path
from statistics import mean

import ghmm
from ghmm.io import read_lines, read_pairs

LEARNERS = ("perceptron", "crf")


def accuracy(corrector, pairs):
    outputs = corrector.correct_many(typed for typed, _ in pairs)
    return 100 * mean(output in answers for output, (_, answers) in zip(outputs, pairs, strict=True))


@cache
def from_sentences(data):
    pairs = read_pairs(data / "sentences/learners-train.tsv") + read_pairs(data / "sentences/children.tsv")
    pairs += read_pairs(data / "sentences/ambiguous-train.tsv")[:500] + read_pairs(data / "spaces/wiki-train.tsv")[:500]
    pairs += [(text, [text]) for text in list(read_lines(data / "sentences/clean-train.txt"))[:2000]]
    plain = replace(ghmm.load().model, weights={"error": 0.5, "change": -2.0}, temperature=1.0)
    return ghmm.Corrector(plain).tune(pairs, "crf", slips=False)


def dev(data):
    training, held_out = read_pairs(data / "queries/train.tsv"), read_pairs(data / "queries/dev.tsv")
    print(f"doing nothing {100 * mean(typed in answers for typed, answers in held_out):.2f}%")
    for name, start in (("en", ghmm.load()), ("sentences", from_sentences(data))):
        print(f"from {name}: {accuracy(start, held_out):.2f}%")
        for learner in LEARNERS:
            began = time.process_time()
            tuned = start.tune(training, learner)
            seconds, report = time.process_time() - began, ghmm.evaluate(tuned, held_out)
            print(f"  {learner} {report.accuracy:.2%}, calibration {report.calibration_error:.1%}, {seconds:.0f} CPU s")


def folds(data):
    start, pairs = from_sentences(data), read_pairs(data / "queries/train.tsv")
    print(f"3 folds, from {accuracy(start, pairs):.2f}%")
    for learner in LEARNERS:
        rests = ([pair for place, pair in enumerate(pairs) if place % 3 != fold] for fold in range(3))
        scores = [accuracy(start.tune(rest, learner), pairs[fold::3]) for fold, rest in enumerate(rests)]
        print(f"  {learner} {mean(scores):.2f}%")


def few(data):
    start, pairs = from_sentences(data), read_pairs(data / "queries/train.tsv")
    pool, held_out = pairs[::2], pairs[1::2]
    before = accuracy(start, held_out)
    for learner in LEARNERS:
        for size, seeds in ((50, 10), (500, 5)):
            tuned = (start.tune(random.Random(seed).sample(pool, size), learner, seed=seed) for seed in range(seeds))
            gains = [accuracy(corrector, held_out) - before for corrector in tuned]
            print(f"{learner}, {size} pairs, {seeds} seeds: mean {mean(gains):+.2f}, worst {min(gains):+.2f} points")


def em(data):
    start, chance = ghmm.load("en-query"), random.Random(0)
    log, pairs = list(read_lines(data / "queries/log.txt")), read_pairs(data / "queries/train.tsv")

    def planter(meant, typed):
        return lambda text: "".join(typed if c == meant and chance.random() < 0.2 else c for c in text)

    trials = {
        "as it is": (str, log),
        "q for g": (planter("g", "q"), log[::10]),
        "no space": (planter(" ", ""), log[::10]),
    }
    for name, (plant, texts) in trials.items():
        held_out, began = [(plant(typed), answers) for typed, answers in pairs], time.process_time()
        adapted = start.adapt(map(plant, texts))
        seconds = time.process_time() - began
        scores = f"{accuracy(start, held_out):.2f}% to {accuracy(adapted, held_out):.2f}%"
        print(f"log {name}, {len(texts):,} queries: {scores}, {seconds:.0f} CPU s")


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "no candidates")
    parts = {part.__name__: part for part in (dev, folds, few, em)}
    for name in sys.argv[2:] or parts:
        parts[name](Path(sys.argv[1]))
