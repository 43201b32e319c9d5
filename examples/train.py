"""Teach the bundled model a shop's words, and train a corrector for another language.

python examples/train.py [CORPUS...]
"""

import sys

import ghmm
from ghmm.io import read_corpus

GERMAN = [
    "Der schnelle Zug fährt über die alte Brücke.",
    "Die Kinder spielen hinter dem Haus im Garten.",
    "Am Morgen fährt die Familie mit dem Zug in die Stadt.",
]

shop = ghmm.load("en-query").with_words(["zorblet"]).with_corpus(["quibnax travel adapter"] * 20)
for query in ("zorblte charger", "quibnxa travel adapter"):
    print(query, "->", shop.correct(query))

# Real use needs far more text than this: a few books, or a large log.
german = ghmm.train(read_corpus(sys.argv[1:]) if sys.argv[1:] else GERMAN)
print(german.correct("Die Kindre spielen hinterdem Haus an der Brucke."))
