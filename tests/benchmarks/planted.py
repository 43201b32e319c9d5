"""Keyboard slips for the benchmarks. They owe nothing to any model, so every version is measured on the same text."""

import random
import re
import subprocess

from wordfreq import top_n_list

ROWS = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
PLACES = {key: (row, column + 0.4 * row) for row, keys in enumerate(ROWS) for column, key in enumerate(keys)}
NEIGHBOURS = {
    key: [other for other, (y, x) in PLACES.items() if other != key and abs(y - row) <= 1 and abs(x - column) < 1.01]
    for key, (row, column) in PLACES.items()
}


def slip(word, chance):
    """A neighbouring key hit instead or as well, a key missed, or two keys swapped; each is as likely."""
    place = chance.randrange(len(word))
    head, key, tail = word[:place], word[place], word[place + 1 :]
    near = chance.choice(NEIGHBOURS[key.lower()])
    typed = head + chance.choice([near + tail, key + near + tail, tail, tail[:1] + key + tail[1:]])
    typed = typed.capitalize() if word[0].isupper() else typed
    return typed if typed != word else slip(word, chance)


def in_every_nth_word(texts, step):
    """(typed, [text]) rows with a slip in every `step`-th plain word of two letters or more."""
    chance = random.Random(0)

    def planted(text):
        words = list(re.finditer(r"(?<![\w'’-])[A-Za-z][a-z]+(?![\w'’-])", text))
        for word in reversed(words[chance.randrange(step) :: step]):
            text = text[: word.start()] + slip(word[0], chance) + text[word.end() :]
        return text

    return [(planted(text), [text]) for text in texts]


def in_common_words(count=2000):
    """(typed, [word]) rows: the commonest words of five letters or more, each with a slip that Aspell rejects."""
    chance = random.Random(0)
    words = [word for word in top_n_list("en", 3 * count) if re.fullmatch("[a-z]{5,}", word)][:count]
    slips = [[slip(word, chance) for _ in range(20)] for word in words]
    text = "\n".join(typed for some in slips for typed in some)
    listed = subprocess.run(
        ["aspell", "list", "-l", "en", "--ignore-case"], input=text, capture_output=True, text=True, check=True
    )
    non_words = set(listed.stdout.split())
    return [(next(filter(non_words.__contains__, some)), [word]) for word, some in zip(words, slips, strict=True)]
