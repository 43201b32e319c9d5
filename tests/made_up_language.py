"""A seeded language with a Zipf vocabulary, in which each word has a few favourite followers."""

import random
from functools import cache

LATIN, CYRILLIC = ("bdfgklmnprstvz", "aeiou"), ("бвгдзклмнпрст", "аеиоу")


@cache
def sentences(count, letters=LATIN, seed=0):
    chance = random.Random(0)
    words = ["".join(chance.choice(some) for some in letters * chance.randint(2, 4)) for _ in range(400)]
    weights = [1 / rank for rank in range(3, len(words) + 3)]
    followers = {word: chance.choices(words, weights, k=4) for word in words}
    chance.seed(seed)

    def sentence():
        row = chance.choices(words, weights)
        while len(row) < 7:
            row += [chance.choice(followers[row[-1]])] if chance.random() < 0.7 else chance.choices(words, weights)
        return " ".join(row)

    return [sentence() for _ in range(count)]
