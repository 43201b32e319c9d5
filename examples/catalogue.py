"""Learns a small shop from its titles and its search log, and puts "did you mean" in front of a search."""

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


def search(query):
    """A stand-in for a search engine: the titles that hold every word, in the singular."""
    return [title for title in TITLES if all(word.removesuffix("s") in title.lower() for word in query.split())]


def answer(query):
    best = shop.suggest(query, k=1)[0]
    if best.edits and (best.probability > 0.9 or not search(query)):
        return f"showing results for '{best.text}': {search(best.text)}"
    hint = f"; did you mean '{best.text}'?" if best.edits else ""
    return f"{search(query)}{hint}"


for query in ("drill zorvth", "2x4 sruds", "fece posts", "hinges", "kobrant drill"):
    print(f"{query:14} {answer(query)}")
