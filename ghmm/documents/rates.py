"""Estimates the typo rates of a document from the whole of it, by expectation-maximisation.

Each token has odds, at `BASE_RATE`, of a change of each sort: a non-word, a real word, or spaces. A rate r multiplies
the odds of its sort by f = odds(r) / odds(BASE_RATE), and then

    r = (expected changes of that sort + PRIOR_WORDS * BASE_RATE) / (words + PRIOR_WORDS)

Technical prose is unlike the text behind the n-grams, so its right words and spaces often look wrong. For those two
sorts, an f below 1 is therefore squared. That and PRIOR_WORDS were chosen on other documents than the benchmark's.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ghmm.engine.batching import batches
from ghmm.engine.long_texts import pieces
from ghmm.engine.pipeline import Engine
from ghmm.engine.text_options import TextOptions
from ghmm.engine.typo_rate import BASE_RATE
from ghmm.lattice.states import KINDS
from ghmm.support.arrays import Doubles, Ints
from ghmm.text.marks import Mark

PRIOR_WORDS = 20.0

_SORTS = {"non-word": 0, "real-word": 1, "split": 2, "merge": 2, "transfer": 2}
_SORT_OF_KIND = np.array([_SORTS.get(kind, 0) for kind in KINDS])
_SORT_COUNT = 3
_EXPONENTS = np.array([1.0, 2.0, 2.0])  # of each sort's f, where that is below 1
_BASE_ODDS = BASE_RATE / (1 - BASE_RATE)
_ITERATIONS = 12
_HIGHEST_RATE = 0.5
_LEAST_POSTERIOR = 1e-12  # of keeping a token; it keeps the odds finite
_DOUBTFUL = 0.05  # a passage in which no token is this likely to change needs no decoding


@dataclass(frozen=True)
class Estimate:
    """The rate of each kind of change, and the indices of the passages that may change at those rates."""

    rates: dict[str, float]
    doubtful: list[int]


def estimate_rates(engine: Engine, passages: Sequence[str], keep: frozenset[str]) -> Estimate:
    """`keep` are the words that are no typos."""
    odds, passage_of, word_count = _odds_of_tokens(engine, passages, keep)
    factors = np.ones(_SORT_COUNT)
    for _ in range(_ITERATIONS):
        expected = _posteriors(odds * factors).sum(axis=0)
        rates = np.minimum((expected + PRIOR_WORDS * BASE_RATE) / (word_count + PRIOR_WORDS), _HIGHEST_RATE)
        ratios = rates / (1 - rates) / _BASE_ODDS
        factors = np.where(ratios < 1, ratios**_EXPONENTS, ratios)
    rates = factors * _BASE_ODDS / (1 + factors * _BASE_ODDS)
    doubtful = passage_of[_posteriors(odds * factors).sum(axis=1) > _DOUBTFUL]
    return Estimate({kind: float(rates[sort]) for kind, sort in _SORTS.items()}, np.unique(doubtful).tolist())


def _posteriors(odds: Doubles) -> Doubles:
    posteriors: Doubles = odds / (1 + odds.sum(axis=1, keepdims=True))
    return posteriors


def _odds_of_tokens(engine: Engine, passages: Sequence[str], keep: frozenset[str]) -> tuple[Doubles, Ints, int]:
    """Of the tokens at which a change starts: the odds, shape (tokens, sorts), and passages. And the word count."""
    numbered_pieces = [(number, piece) for number, passage in enumerate(passages) for piece in pieces(passage)]
    passage_of_piece = np.array([number for number, _ in numbered_pieces], np.int32)
    options = TextOptions(keep=keep, typo_rate=BASE_RATE)
    all_odds, all_passages = [np.zeros((0, _SORT_COUNT))], [np.zeros(0, np.int32)]
    word_count = first_piece = 0
    for texts in batches(piece for _, piece in numbered_pieces):
        lattices = engine.lattices(texts, [options] * len(texts))
        states, posteriors = lattices.edges.states, lattices.posteriors
        batch = states.batch
        changes = slice(len(batch), None)  # the states before these each keep a token
        changed = np.zeros((len(batch), _SORT_COUNT))
        np.add.at(changed, (states.starts[changes], _SORT_OF_KIND[states.kinds[changes]]), posteriors[changes])
        tokens = np.flatnonzero(changed.any(axis=1))
        all_odds.append(changed[tokens] / np.maximum(posteriors[tokens, None], _LEAST_POSTERIOR))
        text_of_token = batch.tokens.text_indices(tokens)
        all_passages.append(passage_of_piece[first_piece + text_of_token])
        first_piece += len(texts)
        word_count += int(np.count_nonzero(batch.marks & Mark.EDITABLE))
    return np.concatenate(all_odds), np.concatenate(all_passages), word_count
