"""Teaches a corrector a habit from labelled pairs, and a broken key from unlabelled text."""

import random
from itertools import product

import ghmm

english = ghmm.load()

# This shop writes its product names as one word, and its labels say so.
things = ["desk", "wall", "floor", "table", "garden", "kitchen", "bed", "travel", "door", "window"]
parts = ["lamp", "clock", "shelf", "mirror", "basket", "cover", "hook", "stand"]
pairs = [(f"cheap {thing}{part}",) * 2 for thing, part in product(things, parts)]
random.Random(0).shuffle(pairs)
training, held_out = pairs[:60], pairs[60:]
tuned = english.tune(training, learner="crf")
for name, corrector in (("before", english), ("after", tuned)):
    print(f"{name} tuning: {ghmm.evaluate(corrector, held_out).accuracy:.0%} of held-out names are left alone")

# On this keyboard `g` often comes out as `q`. Nobody has labelled the log.
kinds = ["green", "orange", "large", "light", "strong", "elegant", "vintage", "golden", "bright", "long"]
log = [f"{kind} {thing} {part}".replace("g", "q") for kind, thing, part in product(kinds, things, parts[:2])]
adapted = english.adapt(log)
others = product(["big", "grey", "huge", "good", "gold"], ["bag", "rug", "glass", "gate", "hanger", "fridge"])
wanted = [f"a {kind} {thing}" for kind, thing in others]
unseen = [(query.replace("g", "q"), query) for query in wanted]
for name, corrector in (("before", english), ("after", adapted)):
    report = ghmm.evaluate(corrector, unseen)
    print(f"{name} adapting: {report.words_fixed:.0%} of the mistyped words in new queries are fixed")
