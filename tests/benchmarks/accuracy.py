"""Prints the tables of docs/accuracy.md. Needs the `bench` and `recipe` extras, and Debian's aspell and aspell-en.

python tests/benchmarks/accuracy.py DATA [peers] [rates] [words] [ablation]
"""

import sys
import warnings
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import peers
import planted

import ghmm
from ghmm.evaluation import evaluate_outputs
from ghmm.toolkit import Tables
from ghmm_english.recipe.labelled_files import read_rows

WEBIS, LONE_SLIPS, DENSE_SLIPS = "queries/webis-dev.tsv", "common words, one slip", "a slip in every fifth word"
MEASURES = {
    WEBIS: ("fixed", "changed"),
    LONE_SLIPS: ("fixed",),
    "queries/dev.tsv": ("accuracy", "fixed", "broken"),
    "sentences/learners-dev.tsv": ("words_fixed", "words_broken"),
    "sentences/ambiguous-dev.tsv": ("words_fixed", "words_broken"),
    "sentences/clean-dev.txt": ("words_changed",),
    DENSE_SLIPS: ("words_fixed", "words_broken"),
    "spaces/wiki-dev.tsv": ("words_fixed", "words_broken"),
    "spaces/acl-dev.tsv": ("words_fixed", "words_broken"),
    "everyday.tsv": ("accuracy", "broken"),
}
RATES = (0.002, 0.02, 0.05, 0.1, 0.2, 0.4, "auto")
NOISY_CHANNEL = ("error", "frequency.gain", "ngrams.speech.bigram", "ngrams.speech.trigram", "ngrams.speech.boundary")


@cache
def rows_of(data, name):
    if name == LONE_SLIPS:
        return planted.in_common_words()
    if name == DENSE_SLIPS:
        return planted.in_every_nth_word([text for text, _ in rows_of(data, "sentences/clean-dev.txt")], 5)
    return read_rows(data / name)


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
        pairs, lenient = rows_of(data, name), name == WEBIS
        ours = [ghmm.evaluate(ghmm.load(model), pairs, lenient=lenient) for model in ("en", "en-query")]
        texts = [typed for typed, _ in pairs]
        theirs = [evaluate_outputs(correct(texts), pairs, lenient=lenient) for correct in others.values()]
        for measure in measures:
            print_row(name, measure.replace("_", " "), *(getattr(report, measure) for report in ours + theirs))
        own_measures = {"among the first 5": "top_k"} if name == "queries/dev.tsv" else {}
        if ours[0].wrong_rows and name not in (LONE_SLIPS, DENSE_SLIPS):
            own_measures["calibration error"] = "calibration_error"
        for label, measure in own_measures.items():
            print_row(name, label, *(getattr(report, measure) for report in ours), *[""] * len(others))


def typo_rates(data):
    columns = [
        ("en", DENSE_SLIPS, {"every fifth word: fixed": "words_fixed", "broken": "words_broken"}),
        ("en", "sentences/learners-dev.tsv", {"learners: fixed": "words_fixed", "broken": "words_broken"}),
        ("en", "sentences/clean-dev.txt", {"clean: changed": "words_changed"}),
        ("en-query", WEBIS, {"Webis: fixed": "fixed", "changed": "changed"}),
    ]
    print_head("rate", *(label for *_, measures in columns for label in measures))
    for rate in RATES:
        cells = []
        for model, name, measures in columns:
            pairs = rows_of(data, name)
            outputs = ghmm.load(model).with_typo_rate(rate).correct_many(typed for typed, _ in pairs)
            report = evaluate_outputs(outputs, pairs, lenient=name == WEBIS)
            cells += [getattr(report, measure) for measure in measures.values()]
        print_row(str(rate), *cells)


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
    yield "no context, tuned again", blind.tune(training, "crf", slips=False)
    within_words = tuple(g for g in model.generators if g.name not in ("split", "numbers", "merge", "transfer"))
    yield "no split, merge or transfer", ghmm.Corrector(replace(model, generators=within_words))
    yield "tuned again", corrector.tune(training, "crf", slips=False)
    yield (
        "with the letter HMM, tuned again",
        corrector.with_error_model("letters").with_generator("letters").tune(training, "crf", slips=False),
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
    tables = {"peers": beside_peers, "rates": typo_rates, "words": lone_words, "ablation": ablation}
    for part in parts or tables:
        tables[part](Path(data))


if __name__ == "__main__":
    main(*sys.argv[1:])
