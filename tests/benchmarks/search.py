"""Prints what correction is worth in front of a search engine, SQLite's FTS5. Needs the `bench` extra.

python tests/benchmarks/search.py DATA
"""

import re
import sqlite3
import sys
from functools import cache, partial
from pathlib import Path

from catalogue import symspell

import ghmm
from ghmm.io import read_pairs


def engine_of(titles):
    """From a query to the number of its first hit, or None. A hit holds every word, in any inflection."""
    index = sqlite3.connect(":memory:")
    index.execute("CREATE VIRTUAL TABLE products USING fts5(title, tokenize='porter unicode61')")
    index.executemany("INSERT INTO products VALUES (?)", [(title,) for title in titles])

    @cache
    def first_hit(query):
        terms = " ".join(f'"{word}"' for word in re.findall(r"\w+", query)) or '""'
        row = index.execute(
            "SELECT rowid FROM products WHERE products MATCH ? ORDER BY rank LIMIT 1", [terms]
        ).fetchone()
        return row and row[0]

    return first_hit


def as_in_the_guide(shop, first_hit, query):
    best = shop.suggest(query, k=1)[0]
    return best.text if best.probability > 0.9 or not first_hit(query) else query


def unless_found(correct, first_hit, query):
    return query if first_hit(query) else correct(query)


def main(data):
    print("| shop | search for | finds nothing | same first hit: all queries | wrong ones |\n|---|---|---|---|---|")
    for name, path in (("games", "games/dev.tsv"), ("shop", "shop/checked-dev.tsv")):
        titles = (data / name / "titles.txt").read_text("utf-8").splitlines()
        first_hit, pairs = engine_of(titles), read_pairs(data / path)
        intended = {typed: typed if typed in answers else answers[0] for typed, answers in pairs}
        answerable = [typed for typed in intended if first_hit(intended[typed])]
        wrong = [typed for typed in answerable if intended[typed] != typed]
        ways = {
            "the query as typed": str,
            "symspellpy's, if that finds nothing": partial(unless_found, symspell(titles), first_hit),
            "ghmm's, as in the guide": partial(
                as_in_the_guide, ghmm.load("en-query").with_catalogue(titles), first_hit
            ),
            "the intended query": intended.get,
        }
        for label, rewrite in ways.items():
            hits = {typed: first_hit(rewrite(typed)) for typed in intended}
            nothing = sum(not hit for hit in hits.values()) / len(hits)
            same = [
                sum(hits[one] == first_hit(intended[one]) for one in some) / len(some) for some in (answerable, wrong)
            ]
            print(f"| {name} | {label} | {nothing:.1%} | {same[0]:.1%} | {same[1]:.1%} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
