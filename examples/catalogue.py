"""Learns a small shop from its titles and its search log, and puts "did you mean" in front of a search engine."""

import re
import sqlite3

import ghmm

TITLES = [
    "Zorvath 18-Volt Cordless Drill ZX1820",
    "Zorvath Cordless Hammer Drill",
    "Zorvath Electric Lawn Mower",
    "Quillmark Vinyl Fence Post",
    "Quillmark Vinyl Fence Panel",
    "Pine Wall Stud 2x4",
    "Brass Door Hinge",
]
LOG = {"cordless drill": 900, "kobrant drill": 120, "vinyl fence": 400, "vinyl fense": 6}

shop = ghmm.load("en-query").with_catalogue(TITLES, queries=LOG)

index = sqlite3.connect(":memory:")
index.execute("CREATE VIRTUAL TABLE products USING fts5(title, tokenize='porter unicode61')")
index.executemany("INSERT INTO products VALUES (?)", [(title,) for title in TITLES])


def search(query):
    """The titles that hold every word, best first, from SQLite's full-text search."""
    terms = " ".join(f'"{word}"' for word in re.findall(r"\w+", query))  # quoted, so that none is an operator
    rows = index.execute("SELECT title FROM products WHERE products MATCH ? ORDER BY rank", [terms or '""'])
    return [title for (title,) in rows]


def answer(query):
    best = shop.suggest(query, k=1)[0]
    if best.edits and (best.probability > 0.9 or not search(query)):
        return f"showing results for '{best.text}': {search(best.text)}"
    hint = f"; did you mean '{best.text}'?" if best.edits else ""
    return f"{search(query)}{hint}"


for query in ("drill zorvth", "2x4 sruds", "fece posts", "hinges", "kobrant drill"):
    print(f"{query:14} {answer(query)}")
for typed in ("cordless d", "vynil fence pa"):
    print(f"{typed:14} completes to {[reading.text for reading in shop.complete(typed, k=2)]}")
