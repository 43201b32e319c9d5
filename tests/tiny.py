"""Small models for tests. Unlike the bundled ones, what they do follows from this file alone."""

import random
from functools import cache

import numpy as np

import ghmm
from ghmm.lm.estimation.counting import count_texts
from ghmm.lm.estimation.kneser_ney import kneser_ney
from ghmm.toolkit import Component, Lexicon, Model, NgramModel, Status, Tables
from ghmm_candidates.keyed import Confusions, KnownFixes, SoundAlike
from ghmm_errors.learned import LearnedEdits

SENTENCES = [
    "The ferry leaves the harbour at noon.",
    "A letter came from the island.",
    "Please fill in the form before noon.",
    "The keeper painted the lighthouse yellow.",
    "We watched the stormy weather from the window.",
    "My brother doesn't like cold coffee.",
    "The café sells warm bread and coffee.",
    "Six quiet ducks jump over the frozen pond.",
    "Their boat is over there.",
    "I took a photograph of the garden gate.",
    "We sailed to Norway in a yellow boat.",
]
MISSPELLINGS = [("wether", "weather"), ("leter", "letter"), ("cofee", "coffee"), ("gardne", "garden")]
CORRECTIONS = {
    "The frery leaves the harbuor at noon.": "The ferry leaves the harbour at noon.",
    "The keeper paintedthe light house yellow.": "The keeper painted the lighthouse yellow.",
    "We watched the storm yweather from the window.": "We watched the stormy weather from the window.",
    "A letter came form the island.": "A letter came from the island.",
    "I took a fotograf of the GARDNE gate.": "I took a photograph of the GARDEN gate.",
    "Their boat is over there.": "Their boat is over there.",
}


def lexicon_of(log_probs, status=None):
    """A lexicon of `log_probs`, by word. Words are known unless `status` says otherwise."""
    bits = [(status or {}).get(word, Status.KNOWN) for word in log_probs]
    return Lexicon.build(["</s>", *log_probs], [-2, *log_probs.values()], [0, *bits], -6)


@cache
def model():
    """A model of `SENTENCES` with every built-in generator, error model and feature but the letter-level ones."""
    estimate = kneser_ney(count_texts(SENTENCES * 3))
    status = [Status.KNOWN | Status.PROPER * (word == "norway") for word in estimate.words]
    attributes = {"length": [len(word) for word in estimate.words]}
    lexicon = Lexicon.build(estimate.words, estimate.orders[0].log_probs, status, -12, attributes)
    tables = Tables(lexicon, {"corpus": NgramModel.pack(estimate, lexicon)})
    generators = (
        Component("in-word", {"reach": 12.0}),
        Component("sound", SoundAlike([["ph", "f"]]).fit(tables)),
        Component("fixes", KnownFixes().fit(tables, MISSPELLINGS)),
        Component("confusions", Confusions().fit(tables, [("form", "from"), ("from", "form")])),
        Component("homophones", Confusions().fit(tables, [("their", "there"), ("there", "their")])),
        *map(Component, ("split", "merge", "transfer")),
        Component("plurals", Confusions().fit(tables, [("boat", "ducks")])),
        Component("numbers", {"before": ["at"], "after": ["ducks"]}),
    )
    error_models = (Component("learned", LearnedEdits().fit(tables, MISSPELLINGS * 2)), Component("keyboard"))
    features = (
        Component("ngrams"),
        Component("context"),
        Component("lexicon", {"knots": {"length": [1, 4, 9]}}),
        Component("shape", {"plural": "s"}),
    )
    weights = {"change": -1.0, "error": 0.6, "ngrams.corpus.bigram": 0.6}
    return Model(tables, generators, error_models, features, weights)


@cache
def corrector():
    return ghmm.Corrector(model())


def mistyped(seed, rate=0.06):
    """One of `SENTENCES` with letters and spaces dropped, doubled, swapped and added."""
    rng = random.Random(seed)
    letters = list(rng.choice(SENTENCES))
    for place in reversed(range(len(letters) - 1)):
        if rng.random() < rate:
            one, two = letters[place : place + 2] if place + 1 < len(letters) else (letters[place], "")
            letters[place : place + 2] = rng.choice([[two], [one, one, two], [two, one], [one, " ", two]])
    return "".join(letters)


def random_word(rng, alphabet="abc", shortest=1, longest=6):
    return "".join(rng.choices(alphabet, k=rng.randint(shortest, longest)))


def ints(values):
    return np.array(values, np.int32)


def floats(values):
    return np.array(values, np.float32)


@cache
def distance(one, other):
    """The fewest insertions, deletions, substitutions and swaps, no letter being edited twice."""
    if not one or not other:
        return len(one + other)
    ways = [distance(one[1:], other) + 1, distance(one, other[1:]) + 1]
    ways.append(distance(one[1:], other[1:]) + (one[0] != other[0]))
    if len(one) > 1 and one[:2] == other[:2][::-1]:
        ways.append(distance(one[2:], other[2:]) + 1)
    return min(ways)
