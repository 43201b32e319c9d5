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
before, after = (ghmm.evaluate(corrector, held_out).accuracy for corrector in (english, tuned))
print(f"Held-out names left alone, before tuning: {before:.0%}; after tuning: {after:.0%}")
assert after > before

# On this keyboard `g` often comes out as `q`. Nobody has labelled the log.
kinds = ["green", "orange", "large", "light", "strong", "elegant", "vintage", "golden", "bright", "long"]
log = [f"{kind} {thing} {part}".replace("g", "q") for kind, thing, part in product(kinds, things, parts[:2])]
adapted = english.adapt(log)
others = product(["big", "grey", "huge", "good", "gold"], ["bag", "rug", "glass", "gate", "hanger", "fridge"])
wanted = [f"a {kind} {thing}" for kind, thing in others]
unseen = [(query.replace("g", "q"), query) for query in wanted]
before, after = (ghmm.evaluate(corrector, unseen).words_fixed for corrector in (english, adapted))
print(f"Mistyped words fixed in new queries, before adapting: {before:.0%}; after adapting: {after:.0%}")
print(f"The commonest slip learned: {adapted.slips[0].typed!r} for {adapted.slips[0].intended!r}")
assert after > before
