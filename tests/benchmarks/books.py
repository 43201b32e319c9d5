"""Trains on the books of each language but one, and corrects that one with typos planted in it.

Then trains on all the English books, and corrects learners' real misspellings.

    python tests/benchmarks/books.py DATA [en] [de] [ru] [learners]
"""

import sys
import time
from itertools import accumulate, takewhile
from pathlib import Path

import ghmm
from ghmm.io import read_corpus, read_pairs
from ghmm.toolkit import Noise

HELD_OUT = {"en": "the-secret-agent.txt", "de": "die-verwandlung.txt", "ru": "turgenev-dvoryanskoe-gnezdo.txt"}
RATES = (0.1, 0.15, 0.2)
WORDS = 20_000  # from the start of the held-out book


def trained(books):
    start = time.process_time()
    corrector = ghmm.train(read_corpus(books))
    print(f"{corrector} from {len(books)} books in {time.process_time() - start:.0f} s of CPU", file=sys.stderr)
    return corrector


def planted_typos(folder, held_out):
    corrector = trained([book for book in sorted(folder.glob("*.txt")) if book.name != held_out])
    texts = list(read_corpus(folder / held_out))
    sizes = takewhile(lambda size: size <= WORDS, accumulate(len(text.split()) for text in texts))
    texts = texts[: len(list(sizes))]
    noise = Noise(corrector, seed=1)
    for rate in RATES:
        report = ghmm.evaluate(corrector, [(noise.corrupt(text, rate), text) for text in texts], k=1)
        edits = report.edits["all"]
        figures = (edits.precision, edits.recall, edits.f1, report.words_broken)
        print(f"| {held_out} | {rate:.0%} |", *(f"{figure:.1%} |" for figure in figures), flush=True)


def learners(data):
    corrector = trained(sorted((data / "books/en").glob("*.txt")))
    report = ghmm.evaluate(corrector, read_pairs(data / "sentences/learners-dev.tsv"), k=1)
    print(
        f"learners-dev: {report.words_fixed:.1%} of wrong words fixed, {report.words_broken:.2%} of right ones broken"
    )


def main(data, *parts):
    print("| book | rate | precision | recall | F1 | right words broken |")
    for part in parts or [*HELD_OUT, "learners"]:
        if part == "learners":
            learners(Path(data))
        else:
            planted_typos(Path(data, "books", part), HELD_OUT[part])


if __name__ == "__main__":
    main(*sys.argv[1:])
