"""The tables of docs/catalogue.md: accuracy, cost and speed of `ghmm train --catalogue`, beside symspellpy.

python tests/benchmarks/catalogue.py DATA [games] [shop] [tuned] [small] [trained] [prose] [growth]
"""

import os
import random
import re
import string
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

from catalogue_shops import WORD, technical_paragraphs

import ghmm
from ghmm.evaluation import evaluate_outputs
from ghmm.io import read_pairs
from ghmm.support.pairs import as_pairs

COINED = 0.02  # of the words of each further copy of the titles


class Bench:
    def __init__(self, data, folder):
        self.data, self.folder = data, folder
        self.titles = (data / "shop/titles.txt").read_text("utf-8").splitlines()
        self.dev = as_pairs(read_pairs(data / "shop/checked-dev.tsv"))

    def write(self, name, lines):
        path = self.folder / name
        path.write_text("\n".join(lines) + "\n", "utf-8")
        return path

    def train(self, *arguments):
        """The model that the command makes, its CPU seconds and its peak memory in MB."""
        output = self.folder / f"{len(list(self.folder.iterdir()))}.ghmm"
        command = [sys.executable, "-m", "ghmm", "train", *map(str, arguments), "-o", str(output)]
        _, status, usage = os.wait4(subprocess.Popen(command, stderr=subprocess.DEVNULL).pid, 0)
        assert status == 0, command
        return output, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024

    def row(self, name, pairs, *arguments):
        path, seconds, megabytes = self.train(*arguments)
        corrector = ghmm.load(path)
        plain = ghmm.Corrector(replace(corrector.model, spellings=None))
        note = f"({ghmm.evaluate(plain, pairs, k=1, lenient=True).calibration_error:.1%} without its spellings)"
        show(name, ghmm.evaluate(corrector, pairs, lenient=True), f"{note}  {seconds:.0f} s, {megabytes:.0f} MB")
        return corrector

    def games(self):
        pairs, titles = as_pairs(read_pairs(self.data / "games/dev.tsv")), self.data / "games/titles.txt"
        outputs = map(symspell(titles.read_text("utf-8").splitlines()), typed_of(pairs))
        show("games: symspellpy with the titles", evaluate_outputs(outputs, pairs, lenient=True))
        show("en-query", ghmm.evaluate(ghmm.load("en-query"), pairs, lenient=True))
        catalogue = ("--base", "en-query", "--catalogue", titles)
        self.row("titles", pairs, *catalogue)
        self.row("titles and log", pairs, *catalogue, "--queries", self.data / "games/log.tsv")

    def tuned(self):
        """The shipped weights have seen these pairs; this shows only what tuning on them again does."""
        catalogue = ("--base", "en-query", "--catalogue", self.data / "shop/titles.txt")
        self.row("titles and pairs", self.dev, *catalogue, "--pairs", self.data / "shop/checked-train.tsv")

    def shop(self):
        catalogue = ("--base", "en-query", "--catalogue", self.data / "shop/titles.txt")
        train = self.data / "shop/train.tsv"
        log = ("--queries", self.write("log.txt", [typed for typed, _ in read_pairs(train)]))
        base, peer = ghmm.load("en-query"), symspell(self.titles)
        show("symspellpy with the titles", evaluate_outputs(map(peer, typed_of(self.dev)), self.dev, lenient=True))
        show("en-query", ghmm.evaluate(base, self.dev, lenient=True))
        shop = self.row("titles", self.dev, *catalogue)
        self.row("titles and log", self.dev, *catalogue, *log)
        web = as_pairs(read_pairs(self.data / "queries/webis-dev.tsv"))
        for name, corrector in (("en-query", base), ("titles", shop)):
            show(f"web queries: {name}", ghmm.evaluate(corrector, web, lenient=True))
        texts = typed_of(self.dev)
        each = best_times(*(lambda c=c: list(map(c, texts)) for c in (base.correct, shop.correct, peer)))
        batch = best_times(*(lambda c=c: list(c.correct_many(texts)) for c in (base, shop)))
        print(f"time over en-query's: {each[1] / each[0]:.2f} one by one, {batch[1] / batch[0]:.2f} in batches")
        print(f"time over symspellpy's: {each[1] / each[2]:.2f} one by one, {batch[1] / each[2]:.2f} in batches")

    def small(self):
        """A shop of 200 titles, and the queries for which it has every intended word."""
        titles = random.Random(0).sample(self.titles, 200)
        words = set(WORD.findall(" ".join(titles).lower()))
        pairs = self.dev
        covered = [pair for pair in pairs if words.issuperset(WORD.findall(pair[1][0].lower()))]
        base = ghmm.load("en-query")
        show("covered queries: en-query", ghmm.evaluate(base, covered, lenient=True))
        shop = self.row("200 titles", covered, "--base", "en-query", "--catalogue", self.write("small.txt", titles))
        show("all dev queries: 200 titles", ghmm.evaluate(shop, self.dev, lenient=True))

    def trained(self):
        """A base that `ghmm train` made from books, in the place of the bundled one."""
        base, _, _ = self.train(self.data / "books/en")
        show("a model of books", ghmm.evaluate(ghmm.load(base), self.dev, lenient=True))
        self.row("with the titles", self.dev, "--base", base, "--catalogue", self.data / "shop/titles.txt")

    def prose(self):
        paragraphs, pairs = technical_prose(self.data)
        print(f"{len(paragraphs):,} paragraphs, {len(pairs):,} queries")
        outputs = map(symspell(paragraphs), typed_of(pairs))
        show("symspellpy with the paragraphs", evaluate_outputs(outputs, pairs, lenient=True))
        show("en-query", ghmm.evaluate(ghmm.load("en-query"), pairs, lenient=True))
        self.row("paragraphs", pairs, "--base", "en-query", "--catalogue", self.write("prose.txt", paragraphs))

    def growth(self, copies=(1, 19)):
        """Each further copy of a title has the end of another, and some new words."""
        chance, rows = random.Random(0), [title.split() for title in self.titles]

        def varied(words):
            words = words[: len(words) // 2] + (other := chance.choice(rows))[len(other) // 2 :]
            return " ".join(chance.choice(rows)[0][:3] + w.lower() if chance.random() < COINED else w for w in words)

        for count in copies:
            titles = self.titles + [varied(words) for _ in range(count - 1) for words in rows]
            path = self.write("many.txt", titles)
            self.row(f"{len(titles):,} titles", self.dev, "--base", "en-query", "--catalogue", path)


def technical_prose(data):
    """The paragraphs of SciPy's and scikit-learn's docstrings, and searches made of their summary lines.

    No summary is in the catalogue. Every other search is its whole line, and the rest are a few of its longer words.
    A quarter get a typo: a real misspelling from words/typos.tsv if it lists the word, and else a random edit.
    """
    paragraphs, summaries = technical_paragraphs()
    misspellings = defaultdict(list)
    for typed, (intended, *_) in as_pairs(read_pairs(data / "words/typos.tsv")):
        misspellings[intended].append(typed)
    chance, pairs = random.Random(0), []
    for number, summary in enumerate(summaries):
        words = summary.split()
        if number % 2:
            words = [word for word in words if len(word) > 3][-chance.randint(2, 4) :]
        typed = list(words)
        if chance.random() < 0.25 and (places := [i for i, word in enumerate(words) if len(word) > 3]):
            word = words[place := chance.choice(places)]
            typed[place] = chance.choice(misspellings[word]) if word in misspellings else random_edit(word, chance)
        pairs.append((" ".join(typed), (" ".join(words),)))
    return list(paragraphs), pairs


def random_edit(word, chance):
    place, letter = chance.randrange(len(word) - 1), chance.choice(string.ascii_lowercase)
    head, one, two, tail = word[:place], word[place], word[place + 1], word[place + 2 :]
    return head + chance.choice([two, letter + two, one + letter + two, two + one]) + tail


def symspell(texts):
    """Corrects word by word, at distance 2, with the words of `texts` as the dictionary."""
    from symspellpy import SymSpell, Verbosity

    speller = SymSpell(max_dictionary_edit_distance=2, prefix_length=7)
    for word, count in Counter(WORD.findall(" ".join(texts).lower())).items():
        speller.create_dictionary_entry(word, count)

    def best(match):
        return speller.lookup(match[0], Verbosity.TOP, 2, include_unknown=True)[0].term

    return lambda text: re.sub(r"\b[a-z]+\b", best, text.lower())


def typed_of(pairs):
    return [typed for typed, _ in pairs]


def best_times(*jobs):
    def seconds(job):
        start = time.process_time()
        job()
        return time.process_time() - start

    return [min(times) for times in zip(*([seconds(job) for job in jobs] for _ in range(3)), strict=True)]


def show(name, report, note=""):
    among_five = f"{report.fixed_top_k:6.1%}" if report.k > 1 else "     -"
    calibration = f"{report.calibration_error:6.1%}" if report.calibration_error is not None else "     -"
    print(
        f"{name:32} fixed {report.fixed:6.1%}  broken {report.changed:6.2%}  "
        f"respelled {report.broken - report.changed:6.2%}  "
        f"first 5 {among_five}  calibration error {calibration}  {note}",
        flush=True,
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(sys.argv[1]), Path(folder))
        for section in sys.argv[2:] or ("games", "shop", "tuned", "small", "trained", "prose", "growth"):
            getattr(bench, section)()
