"""Fits one set of weights to the lattices of several languages at once."""

import json
import random
import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import ghmm
from ghmm import Corrector, StateType
from ghmm.toolkit import Model, Noise, TrainingSet
from ghmm_blank.accents import PlainForms
from ghmm_languages.building import english_frequencies
from ghmm_learners.crf import Crf

Row = tuple[str, Sequence[str], float]  # typed, the acceptable answers, and how many times it counts

_LABELLED_IMPORTANCE = 3.0
_CLEAN_TEXTS, _EASY_TEXT_EVERY, _SURE = 9_000, 25, 0.9
_CORRUPTED_TEXTS, _TYPO_RATES = 900, (0.08, 0.15, 0.25)
_TYPO_MIX = {StateType.IN_WORD: 0.94, StateType.SPLIT: 0.03, StateType.MERGE: 0.02, StateType.TRANSFER: 0.01}
_UNACCENTED_TEXTS, _UNACCENTED_SHARE = 400, 0.7
_RUN_TOGETHER_TEXTS, _JOINING_WORDS = 200, 60
_TEXTS_WITH_FOREIGN_WORDS = 500
_QUERY_SHARE, _SHORT_QUERY_SHARE = 0.35, 0.3
_PUNCTUATION = re.compile(r'[.,;:!?"«»„“”()¿¡…]')
# The rows hold nothing for the first three, which keep their own weights. "fixes" gives hyphenated words, which tuning
# cannot tell from splits, since it compares tokens.
_FIXED_WEIGHTS = {"from:fixes": 15.0}
_NOT_FITTED = ("layout", "lookalikes", "digits", "fixes")


def training_rows(model: Model, labelled: Sequence[tuple[str, Sequence[str]]], texts: Sequence[str]) -> list[Row]:
    """The `labelled` pairs, and right `texts` as they are, with foreign words, with typos and without accents.

    `model` has weights, which tell the hard texts from the easy ones.
    """
    corrector, chance = Corrector(model), random.Random(0)
    lexicon = model.tables.lexicon
    rows: list[Row] = [(typed, answers, _LABELLED_IMPORTANCE) for typed, answers in labelled]
    clean = chance.sample(texts, min(_CLEAN_TEXTS, len(texts)))
    for number, (text, (best,)) in enumerate(zip(clean, corrector.suggest_many(clean, k=1), strict=True)):
        # Right texts that the model is already sure of are many and teach little, so one stands for several.
        if best.edits or best.probability < _SURE:
            rows.append((text, [text], 1.0))
        elif number % _EASY_TEXT_EVERY == 0:
            rows.append((text, [text], _EASY_TEXT_EVERY))
    english = [word for word in english_frequencies() if word.isascii() and word.isalpha()]
    for text in chance.choices(texts, k=_TEXTS_WITH_FOREIGN_WORDS):
        words = text.split()
        words.insert(chance.randint(1, len(words)), _foreign_word(english, chance))
        rows.append((" ".join(words), [" ".join(words)], 1.0))
    for misspell in (True, True, False):
        noise = Noise(corrector, chance.randrange(1000), _TYPO_MIX, misspell=misspell)
        for text in chance.choices(texts, k=_CORRUPTED_TEXTS // 3):
            rows.append((noise.corrupt(text, chance.choice(_TYPO_RATES)), [text], 1.0))
    # Real missing spaces are mostly beside a very common word, and Noise spreads them evenly.
    commonest = set(lexicon.words(lexicon.known_ids[:_JOINING_WORDS]))
    for text in chance.choices(texts, k=_RUN_TOGETHER_TEXTS):
        words = text.split()
        weights = [
            sum(word in commonest for word in pair) ** 2 * (pair[0] + pair[1]).isalpha() for pair in pairwise(words)
        ]
        if any(weights):
            (gap,) = chance.choices(range(1, len(words)), weights)
            rows.append((" ".join(words[:gap]) + " ".join(words[gap:]), [text], 1.0))
    forms = PlainForms(lexicon.alphabet)
    for text in chance.choices(texts, k=_UNACCENTED_TEXTS if "e" in lexicon.alphabet else 0):
        typed = [
            chance.choice(forms.variants(word) or [word]) if chance.random() < _UNACCENTED_SHARE else word
            for word in text.split()
        ]
        rows.append((" ".join(typed), [text], 1.0))
    for text in [text for text in chance.choices(texts, k=_UNACCENTED_TEXTS) if model.text_rules.get("clitics")]:
        rows.append((text.replace("'", "", 1).replace("’", "", 1), [text], 1.0))
    return [as_query(row, chance) if chance.random() < _QUERY_SHARE else row for row in rows]


def as_query(row: Row, chance: random.Random) -> Row:
    """The row in lower case and without punctuation, and sometimes cut to a few words around its first error."""
    typed, answers, importance = row
    words, *answer_words = (_PUNCTUATION.sub(" ", text.lower()).split() for text in (typed, *answers))
    part = slice(None)
    if words and all(len(answer) == len(words) for answer in answer_words) and chance.random() < _SHORT_QUERY_SHARE:
        wrong = (place for place, word in enumerate(words) if word != answer_words[0][place])
        length = chance.randint(1, 3)
        start = max(next(wrong, chance.randrange(len(words))) - chance.randrange(length), 0)
        part = slice(start, start + length)
    return " ".join(words[part]), [" ".join(answer[part]) for answer in answer_words], importance


def _foreign_word(english: Sequence[str], chance: random.Random) -> str:
    """An English word, a name, a brand or an acronym. Real text has more of these than the right texts have."""

    def word(max_rank: int) -> str:
        return english[int(min(max_rank, len(english)) ** chance.uniform(0.3, 1)) - 1]

    name = chance.choice(english).capitalize()
    return chance.choice(
        [word(30_000), word(30_000), name, name, word(5_000).title() + word(5_000).title(), name[:4].upper()]
    )


class _Lattices:
    """A plugin whose learner changes no weight, and keeps the lattices that it is shown."""

    def __init__(self) -> None:
        self.seen: list[TrainingSet] = []

    @ghmm.hookimpl
    def ghmm_learners(self) -> dict[str, Callable[[], object]]:
        return {"keep-lattices": lambda: self}

    def learn(self, training: TrainingSet) -> Iterator[NDArray[np.float64]]:
        self.seen.append(training)
        yield training.start


def lattices(model: Model, rows: Sequence[Row]) -> TrainingSet:
    """The lattices of `rows`, pruned under the model's weights."""
    keeper = _Lattices()
    generators = tuple(generator for generator in model.generators if generator.name not in _NOT_FITTED)
    features = tuple(feature for feature in model.features if feature.name not in _NOT_FITTED)
    corrector = Corrector(replace(model, generators=generators, features=features), [keeper])
    pairs = [(typed, answers) for typed, answers, _ in rows]
    with warnings.catch_warnings(action="ignore"):  # some pairs are always out of reach
        corrector.tune(pairs, "keep-lattices", importance=[n for _, _, n in rows], dev=pairs[:1], slips=False)
    return keeper.seen[0]


def fit_weights(languages: Sequence[TrainingSet], prior_mean: Mapping[str, float], penalty: float) -> dict[str, float]:
    """The CRF's weights for all these lattices, under a Gaussian prior of precision `penalty` around `prior_mean`."""
    examples = [group for language in languages for group in language.examples]
    joint = replace(
        languages[0], start=np.array([prior_mean.get(name, 0.0) for name in languages[0].names]), examples=examples
    )
    *_, weights = Crf(epochs=3, penalty=penalty).learn(joint)
    rounded = zip(joint.names, weights.round(3).tolist(), strict=True)
    return {name: weight for name, weight in rounded if weight or "@" not in name}


def write_weights(weights: Mapping[str, float], path: Path) -> None:
    """In the form that `ghmm_languages.loading` reads."""
    path.write_text(json.dumps({"weights": {**weights, **_FIXED_WEIGHTS}}, indent=0) + "\n", encoding="utf-8")
