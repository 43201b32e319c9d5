"""Prints the tables of docs/accuracy.md. Needs the `bench` extra, and Debian's aspell and aspell-en.

python tests/benchmarks/accuracy.py DATA [peers] [words] [ablation]
"""

import sys
import warnings
from dataclasses import replace
from functools import partial
from pathlib import Path

import peers

import ghmm
from ghmm.evaluation import evaluate_outputs
from ghmm.toolkit import Tables
from ghmm_english.recipe.labelled_files import read_rows

MEASURES = {
    "queries/dev.tsv": ("accuracy", "fixed", "broken"),
    "sentences/learners-dev.tsv": ("words_fixed", "words_broken"),
    "sentences/ambiguous-dev.tsv": ("words_fixed", "words_broken"),
    "sentences/clean-dev.txt": ("words_changed",),
    "spaces/wiki-dev.tsv": ("words_fixed", "words_broken"),
    "spaces/acl-dev.tsv": ("words_fixed", "words_broken"),
    "everyday.tsv": ("accuracy", "broken"),
}
NOISY_CHANNEL = ("error", "frequency.gain", "ngrams.speech.bigram", "ngrams.speech.trigram", "ngrams.speech.boundary")


def print_row(*cells):
    print("|", " | ".join(f"{cell:.2%}" if isinstance(cell, float) else cell for cell in cells), "|", flush=True)


def print_head(*cells):
    print()
    print_row(*cells)
    print("|---" * len(cells) + "|")


def beside_peers(data):
    symspell = peers.load_symspell()
    others = {
        "nothing": list,
        "symspellpy, by word": partial(peers.word_by_word, partial(peers.symspell_suggestions, symspell)),
        "symspellpy, compound": partial(peers.symspell_compound, symspell),
        "Aspell": partial(peers.word_by_word, peers.aspell_suggestions),
    }
    print_head("file", "measure", "`en`", "`en-query`", *others)
    for name, measures in MEASURES.items():
        pairs = read_rows(data / name)
        ours = [ghmm.evaluate(ghmm.load(model), pairs) for model in ("en", "en-query")]
        theirs = [evaluate_outputs(correct([typed for typed, _ in pairs]), pairs) for correct in others.values()]
        for measure in measures:
            print_row(name, measure.replace("_", " "), *(getattr(report, measure) for report in ours + theirs))
        own_measures = {"among the first 5": "top_k"} if name.startswith("queries") else {}
        if ours[0].wrong_rows:
            own_measures["calibration error"] = "calibration_error"
        for label, measure in own_measures.items():
            print_row(name, label, *(getattr(report, measure) for report in ours), *[""] * len(others))


def lone_words(data):
    pairs = read_rows(data / "words/aspell.tsv")
    words = [typed for typed, _ in pairs]

    def of_ghmm(corrector):
        readings = corrector.suggest_many(words, k=6)
        return {word: [reading.text for reading in found] for word, found in zip(words, readings, strict=True)}

    systems = {
        "`en`": of_ghmm(ghmm.load()),
        "`en` without its list of known fixes": of_ghmm(ghmm.load().with_generator("fixes")),
        "symspellpy": peers.symspell_suggestions(peers.load_symspell(), words, every=True),
        "Aspell": peers.aspell_suggestions(words),
    }
    print_head("words/aspell.tsv", "first", "first 3", "first 5")
    for name, found in systems.items():
        others = [([text for text in found[typed] if text != typed], answers) for typed, answers in pairs]
        hits = (sum(not set(texts[:k]).isdisjoint(answers) for texts, answers in others) for k in (1, 3, 5))
        print_row(name, *(count / len(pairs) for count in hits))


def variants(corrector, training):
    model = corrector.model
    yield "as shipped", corrector
    yield "unit weights", corrector.with_weights(dict.fromkeys(corrector.weights, 0) | dict.fromkeys(NOISY_CHANNEL, 1))
    blind = ghmm.Corrector(replace(model, tables=Tables(model.tables.lexicon, {})))
    yield "no context, tuned again", blind.tune(training, "crf")
    within_words = tuple(g for g in model.generators if g.name not in ("split", "numbers", "merge", "transfer"))
    yield "no split, merge or transfer", ghmm.Corrector(replace(model, generators=within_words))
    yield "tuned again", corrector.tune(training, "crf")
    yield (
        "with the letter HMM, tuned again",
        corrector.with_error_model("letters").with_generator("letters").tune(training, "crf"),
    )


def ablation(data):
    prose = ["sentences/learners-train.tsv", "sentences/ambiguous-train.tsv", "spaces/wiki-train.tsv"]
    for_prose = variants(ghmm.load(), [row for name in prose for row in read_rows(data / name)])
    for_queries = variants(ghmm.load("en-query"), read_rows(data / "queries/train.tsv"))
    columns = {
        "sentences/learners-dev.tsv": "words_fixed",
        "sentences/ambiguous-dev.tsv": "words_fixed",
        "spaces/wiki-dev.tsv": "words_fixed",
        "sentences/clean-dev.txt": "words_changed",
    }
    print_head("", "queries right", "learners fixed", "ambiguous fixed", "spaces fixed", "clean changed")
    for (name, en), (_, en_query) in zip(for_prose, for_queries, strict=True):
        figures = (getattr(ghmm.evaluate(en, read_rows(data / file), 1), measure) for file, measure in columns.items())
        print_row(name, ghmm.evaluate(en_query, read_rows(data / "queries/dev.tsv"), 1).accuracy, *figures)


def main(data, *parts):
    warnings.filterwarnings("ignore", "no candidates give")
    tables = {"peers": beside_peers, "words": lone_words, "ablation": ablation}
    for part in parts or tables:
        tables[part](Path(data))


if __name__ == "__main__":
    main(*sys.argv[1:])
