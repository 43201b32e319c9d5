"""Measures learning on real scans: python tests/benchmarks/scans.py DATA [PART...]

The parts are tune, adapt, weights, letters, plugin and few.
Everything is fitted on ocr/train.tsv, and measured on ocr/dev.tsv and spaces/acl-dev.tsv.
"""

import random
import sys
import time
import warnings
from functools import cache
from importlib import import_module
from pathlib import Path

import ghmm
from ghmm.corrector import engine_of
from ghmm.evaluation import evaluate_outputs
from ghmm.fitting.aligning import word_pairs
from ghmm.io import read_pairs
from ghmm_letters.adapters import LetterErrors

TUNING_PAIRS = 4_000


def report(data, name, make):
    began = time.process_time()
    corrector = make()
    cells = [f"{name:40} made in {time.process_time() - began:3.0f} CPU s"]
    for path in ("ocr/dev.tsv", "spaces/acl-dev.tsv"):
        pairs = read_pairs(data / path)
        began = time.process_time()
        outputs = list(corrector.correct_many(typed for typed, _ in pairs))
        seconds, found = time.process_time() - began, evaluate_outputs(outputs, pairs)
        cells.append(f"{path}: fixed {found.words_fixed:.1%}, broken {found.words_broken:.2%}, {seconds:.1f} s")
    print(" | ".join(cells), flush=True)
    return corrector


@cache
def training(data):
    return read_pairs(data / "ocr/train.tsv")


@cache
def with_corpus(data):
    return report(data, "with the corpus", lambda: ghmm.load().with_corpus(answers[0] for _, answers in training(data)))


def tune(data):
    report(data, "en", ghmm.load)
    start = with_corpus(data)
    report(data, "with the corpus, tuned", lambda: start.tune(training(data)[:TUNING_PAIRS]))


def adapt(data):
    report(data, "adapted to the typed column", lambda: ghmm.load().adapt(typed for typed, _ in training(data)))


def weights(data):
    start = with_corpus(data)
    report(data, "with the corpus, tuned, no slips", lambda: start.tune(training(data)[:TUNING_PAIRS], slips=False))


def letters(data):
    """The letter HMM learns its errors from the pairs that the weights are not tuned on."""
    start = with_corpus(data)

    def make():
        tokenizer = engine_of(start).tokenizer
        words = [pair for row in training(data)[TUNING_PAIRS:] for pair in word_pairs(tokenizer, *row)]
        settings = LetterErrors().fit(start.model.tables, [pair for pair in words if "".join(pair).isalpha()])
        both = start.with_error_model("letters", **settings).with_generator("letters")
        return both.tune(training(data)[:TUNING_PAIRS])

    report(data, "with the corpus and the letter HMM, tuned", make)


def plugin(data):
    sys.path.append(str(Path(__file__).parents[2] / "examples" / "ocr-plugin"))
    report(
        data, "with the example plugin", lambda: ghmm.load("en", [import_module("ghmm_ocr")]).with_error_model("ocr")
    )


def few(data):
    for size in (50, 500):
        pairs = random.Random(0).sample(training(data), size)
        report(data, f"en, tuned on {size} pairs", lambda pairs=pairs: ghmm.load().tune(pairs))


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "no candidates")
    by_name = {part.__name__: part for part in (tune, adapt, weights, letters, plugin, few)}
    for name in sys.argv[2:] or by_name:
        by_name[name](Path(sys.argv[1]))
