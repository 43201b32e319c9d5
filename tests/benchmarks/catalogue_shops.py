"""Catalogues of many sizes, each with real labelled queries, made from the training files alone."""

import random
import re
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer

from ghmm.io import read_pairs
from ghmm.support.pairs import as_pairs

SMALL_SHOPS = 16
WORD = re.compile(r"[a-z]+")
DOCSTRING = re.compile(r'"""(.*?)"""', re.DOTALL)


class Shop(NamedTuple):
    kind: str
    texts: list
    pairs: list
    corrector: object = None


def training_shops(data):
    chance = random.Random(0)
    titles = (data / "shop/titles.txt").read_text("utf-8").splitlines()
    pairs = as_pairs(read_pairs(data / "shop/checked-train.tsv"))
    yield Shop("large", titles, pairs)
    yield Shop("middling", chance.sample(titles, 4000), chance.sample(pairs, 4000))

    # A small shop sells what a share of its customers search for.
    products = best_titles(titles, [answers[0] for _, answers in pairs])
    order = chance.sample(range(len(pairs)), len(pairs))
    for number, share in enumerate(np.linspace(0.2, 1, SMALL_SHOPS)):
        rows = order[number::SMALL_SHOPS]
        sold = {products[row] for row in rows[: int(share * len(rows))]}
        yield Shop("small", sorted(sold), [pairs[row] for row in rows])

    web = as_pairs(read_pairs(data / "queries/webis-train.tsv"))
    chance.shuffle(web)
    yield Shop("web", [answers[0] for _, answers in web[4000:]], web[:4000])
    yield Shop("unrelated", chance.sample(titles, 2000), web[4000:7000])

    sentences = as_pairs(read_pairs(data / "sentences/web-train.tsv"))
    learners = as_pairs(read_pairs(data / "sentences/learners-train.tsv"))
    prose = (data / "sentences/clean-train.txt").read_text("utf-8").splitlines()
    prose += [answers[0] for _, answers in (*sentences[::2], *as_pairs(read_pairs(data / "sentences/children.tsv")))]
    questions = [pair for pair in (*sentences[1::2], *learners[:250]) if len(pair[0]) < 120]
    yield Shop("prose", [" ".join(prose[start : start + 8]) for start in range(0, len(prose), 8)], questions)


def best_titles(titles, queries):
    """For each query, the title that is nearest by tf-idf."""
    vectorizer = TfidfVectorizer(analyzer=lambda text: [word.rstrip("s") for word in re.findall(r"\w+", text.lower())])
    index = vectorizer.fit_transform(titles).T.tocsr()
    parts = (vectorizer.transform(queries[start : start + 500]) @ index for start in range(0, len(queries), 500))
    return [titles[best] for scores in parts for best in np.asarray(scores.argmax(axis=1)).ravel()]


def technical_paragraphs():
    """The paragraphs of SciPy's and scikit-learn's docstrings, and the words of their summary lines."""
    paragraphs, summaries = {}, {}
    for package in ("scipy", "sklearn"):
        for path in sorted(Path(find_spec(package).origin).parent.rglob("*.py")):
            for docstring in DOCSTRING.findall(path.read_text("utf-8")) if "tests" not in path.parts else ():
                summary, *rest = (" ".join(part.split()) for part in re.split(r"\n\s*\n", docstring))
                if re.fullmatch(r"[A-Z][A-Za-z ,-]{20,90}\.", summary):
                    summaries[" ".join(WORD.findall(summary.lower()))] = None
                paragraphs |= {part: None for part in rest if len(part) > 150 and ">>>" not in part}
    return list(paragraphs), list(summaries)
