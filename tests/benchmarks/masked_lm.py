"""The tables of docs/rescorers.md, and the shipped weights of masked-lm. Needs the extras `neural` and `languages`.

    python tests/benchmarks/masked_lm.py DATA fit          writes ghmm_masked_lm/data/weights.json
    python tests/benchmarks/masked_lm.py DATA english
    python tests/benchmarks/masked_lm.py DATA languages    each with weights that are fitted on the other four
    python tests/benchmarks/masked_lm.py DATA models       a distilled model, 8-bit weights and another margin
    python tests/benchmarks/masked_lm.py DATA documents    correct_document, on the short pages

A file is sampled: up to --wrong of its wrong rows and up to --right of its right ones, each weighted to stand for all.
"""

import argparse
import json
import time
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import torch
from masked_lm_rows import english_training_sets, read_rows, sample, wrong_and_right

import ghmm
import ghmm_masked_lm
from documents import FORMATS, changes, is_mended, pages_of
from ghmm.corrector import engine_of
from ghmm.evaluation import evaluate_outputs
from ghmm.evaluation.alignment import closest, judge_edits
from ghmm.fitting.rescorer_weights import contests, likeliest_weights
from ghmm_masked_lm import network
from ghmm_masked_lm.evidence import DESCRIPTIONS
from ghmm_masked_lm.model_files import model_folder
from ghmm_masked_lm.rescorer import DEFAULT_MODELS

LANGUAGES = ("de", "es", "it", "cs", "uk")
ENGLISH_FILES = {
    "web": ("web-train.tsv", "web-dev.tsv"),
    "keyboard": ("keyboard-dev.tsv",),
    "learners": ("learners-dev.tsv",),
    "ambiguous": ("ambiguous-dev.tsv",),
    "clean": ("clean-dev.txt",),
}
DISTILLED = "distilbert/distilbert-base-uncased"
PRIOR_PRECISIONS = {"english": 2.0, "multilingual": 20.0}  # the second is best for a language that was left out
# Real words are wrong more often in these sets than in ordinary text, by about these log odds.
EXCESS_OF_ERRORS = {"planted": 3.0, "children": 1.5}
# Added to the log odds of every change that the model is asked about, but not a name's. The training sets call much
# right that is not, which makes the fit shy. With this much, about as many of their words break as in the first pass.
BOLDNESS = {"english": 1.5, "multilingual": 0.0}
PLAIN_PASS_TEXTS, PLAIN_PASS_BATCH = 96, 32
MAX_PAGE_WORDS = 500


def training_contests(corrector, rows, excess=0.0):
    """The excess is put into the scores, so that the weights need not learn it (King and Zeng's prior correction)."""
    found = contests(engine_of(corrector), rows)
    real_word = list(DESCRIPTIONS).index("real_word")
    return [one._replace(scores=one.scores + excess * one.columns[:, real_word]) for one in found]


def fitted(found, family):
    count = len(DESCRIPTIONS)
    likeliest = likeliest_weights(found, np.zeros(count), np.full(count, PRIOR_PRECISIONS[family]))
    weights = dict(zip(DESCRIPTIONS, likeliest.tolist(), strict=True))
    weights["real_word"] += BOLDNESS[family]
    weights["non_word"] += BOLDNESS[family]
    weights["name"] = min(weights["name"], 0.0) - BOLDNESS[family]  # a capital is never a reason to change a word
    return {name: round(weight, 3) for name, weight in weights.items()}


def language_contests(data):
    found = {}
    for code in LANGUAGES:
        rows = [row for row in read_rows(data / f"languages/{code}/train.tsv") if len(row[0]) < 140]
        wrong, right = wrong_and_right(rows)
        corrector = ghmm.load(code).with_rescorer("masked-lm")
        found[code] = training_contests(corrector, sample(wrong, 150) + sample(right, 50))
    return found


def fit(arguments):
    corrector = ghmm.load().with_rescorer("masked-lm")
    english = []
    for name, rows in english_training_sets(arguments.data, corrector.model.tables.lexicon).items():
        english += training_contests(corrector, rows, EXCESS_OF_ERRORS.get(name, 0))
    others = [one for found in language_contests(arguments.data).values() for one in found]
    weights = {"english": fitted(english, "english"), "multilingual": fitted(others, "multilingual")}
    (Path(ghmm_masked_lm.__file__).parent / "data/weights.json").write_text(json.dumps(weights, indent=1) + "\n")


def strata(paths, arguments):
    """The sampled wrong rows and right rows, each with the number of rows that one stands for."""
    kinds = wrong_and_right([row for path in paths for row in read_rows(path)])
    counts = arguments.wrong, arguments.right
    return [(sample(rows, count), max(len(rows) / count, 1)) for rows, count in zip(kinds, counts, strict=True) if rows]


def measured(corrector, parts):
    """Words fixed and broken, in %; the calibration error of the edits made; and CPU seconds a sentence."""
    total, overconfidence = Counter(), Counter()
    for rows, weight in parts:
        start = time.process_time()
        readings = [best for (best,) in corrector.suggest_many([typed for typed, _ in rows], k=1)]
        seconds = time.process_time() - start
        report = evaluate_outputs([best.text for best in readings], rows)
        right_words = report.words - report.wrong_words
        counts = {"rows": len(rows), "seconds": seconds, "wrong": report.wrong_words, "right": right_words}
        counts |= {"fixed": report.words_fixed * report.wrong_words, "broken": report.words_broken * right_words}
        total.update({name: weight * count for name, count in counts.items()})
        for best, (typed, answers) in zip(readings, rows, strict=True):
            for confidence, is_right in judge_edits(best, closest(answers, best.text, typed)):
                overconfidence[min(int(10 * confidence), 9)] += weight * (confidence - is_right)
                total["edits"] += weight
    return {
        "fixed": 100 * total["fixed"] / (total["wrong"] or 1),
        "broken": 100 * total["broken"] / total["right"],
        "calibration": sum(map(abs, overconfidence.values())) / (total["edits"] or 1),
        "seconds": total["seconds"] / total["rows"],
    }


@torch.inference_mode()
def plain_pass_seconds(name, parts):
    """CPU seconds a sentence of `model(**tokenizer(texts))`, in batches of like length."""
    model, tokenizer = network.read_pretrained(model_folder(name, may_download=True))
    texts = sorted((typed for rows, _ in parts for typed, _ in rows), key=len)
    starts = np.linspace(0, len(texts) - PLAIN_PASS_BATCH, PLAIN_PASS_TEXTS // PLAIN_PASS_BATCH + 2)[1:-1].astype(int)
    batches = [texts[start : start + PLAIN_PASS_BATCH] for start in starts]
    model(**tokenizer(batches[0], padding=True, return_tensors="pt"))
    start, padded = time.process_time(), 0
    for batch in batches:
        inputs = tokenizer(batch, padding=True, return_tensors="pt")
        model(**inputs)
        padded += inputs["input_ids"].numel()
    seconds_a_piece = (time.process_time() - start) / padded
    pieces = sum(weight * len(tokenizer(typed)["input_ids"]) for rows, weight in parts for typed, _ in rows)
    return seconds_a_piece * pieces / sum(weight * len(rows) for rows, weight in parts)


def print_row(name, first, second, plain):
    """The first pass, the second, the calibration error of each, CPU seconds a sentence, and plain passes."""
    cells = [f"{result['fixed']:.1f} / {result['broken']:.2f}" for result in (first, second)]
    cells += [f"{first['calibration']:.2f}, {second['calibration']:.2f}"]
    cells += [f"{second['seconds']:.2f}", f"{second['seconds'] / plain:.1f}"]
    print(f"| {name} | {' | '.join(cells)} |", flush=True)


def compare(name, first, second, model, parts):
    print_row(name, measured(first, parts), measured(second, parts), plain_pass_seconds(model, parts))


def english_strata(name, arguments):
    return strata([arguments.data / "sentences" / file for file in ENGLISH_FILES[name]], arguments)


def english(arguments):
    first = ghmm.load()
    second = first.with_rescorer("masked-lm")
    for name in arguments.sets or ENGLISH_FILES:
        compare(name, first, second, DEFAULT_MODELS["english"], english_strata(name, arguments))


def languages(arguments):
    found = language_contests(arguments.data)
    for code in arguments.sets or LANGUAGES:
        weights = fitted([one for other in LANGUAGES if other != code for one in found[other]], "multilingual")
        first = ghmm.load(code)
        second = first.with_rescorer("masked-lm").with_weights({f"masked-lm.{name}": w for name, w in weights.items()})
        parts = strata([arguments.data / f"languages/{code}/dev.tsv"], arguments)
        compare(code, first, second, DEFAULT_MODELS["multilingual"], parts)


def models(arguments):
    """Every row's cost is set against a plain pass of the default model."""
    first, parts = ghmm.load(), english_strata("web", arguments)
    before, plain = measured(first, parts), plain_pass_seconds(DEFAULT_MODELS["english"], parts)
    ghmm_masked_lm.MaskedLm.fetch(model=DISTILLED)
    for settings in ({}, {"margin": 3}, {"model": DISTILLED}):
        print_row(settings or "default", before, measured(first.with_rescorer("masked-lm", **settings), parts), plain)
    second = first.with_rescorer("masked-lm")
    loaded = network.load(model_folder(DEFAULT_MODELS["english"], may_download=False), "cpu")
    with warnings.catch_warnings(action="ignore"):  # PyTorch has deprecated it
        torch.ao.quantization.quantize_dynamic(loaded._model, {torch.nn.Linear}, inplace=True)
    print_row("8-bit", before, measured(second, parts), plain)


def short_pages(folder):
    return {name: lines for name, lines in pages_of(folder).items() if word_count(lines) <= MAX_PAGE_WORDS}


def word_count(lines):
    return sum(len(line.split()) for line in lines)


def corrected_pages(corrector, pages):
    return {
        name: corrector.correct_document("\n".join(lines), FORMATS[Path(name).suffix]).split("\n")
        for name, lines in pages.items()
    }


def documents(arguments):
    folder = arguments.data / "documents"
    right, mended = short_pages(folder / "right"), short_pages(folder / "mended")
    typos = [line.split("\t") for line in (folder / "typos.tsv").read_text("utf-8").splitlines()]
    typos = [(page, int(line) - 1, pair) for page, line, *pair in typos if page in mended]
    words = sum(map(word_count, right.values()))
    print(f"{len(typos)} typos in {len(mended)} pages; {words:,} words in {len(right)} right pages")
    for name, corrector in ("first pass", ghmm.load()), ("masked-lm", ghmm.load().with_rescorer("masked-lm")):
        after = corrected_pages(corrector, mended)
        fixed = sum(is_mended(mended[page][line], after[page][line], *pair) for page, line, pair in typos)
        after = corrected_pages(corrector, right)
        line_pairs = [lines for page in right for lines in zip(right[page], after[page], strict=True)]
        changed = [found for old, new in line_pairs for found in changes(old, new)]
        print(f"{name}: {fixed / len(typos):.0%} fixed; {1e4 * len(changed) / words:.1f} changes in 10,000: {changed}")


TASKS = {task.__name__: task for task in (fit, english, languages, models, documents)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("task", choices=TASKS)
    parser.add_argument("sets", nargs="*", help="only these rows of the table")
    parser.add_argument("--wrong", type=int, default=500)
    parser.add_argument("--right", type=int, default=1000)
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    TASKS[arguments.task](arguments)
