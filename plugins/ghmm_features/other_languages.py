"""Finds runs of words in another language, whose right words look like typos to the model.

For each language L of a bundled list, a token's evidence is log P(token | L) - log P(token | the model). A run's
evidence is the sum over its tokens, less a cost for changing language. The column of a change is the evidence of the
best run that holds its first token, if that is positive, and with the weight -1 it is taken off the change's score.
Beyond its outermost words with evidence, a run holds only the next word: the others may as well be typos.
"""

import json
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.resources import files
from itertools import accumulate, compress
from math import inf

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Batch, Mark, States, Tables

_UNLISTED_LOG_PROB = -12.0  # of a word that the model knows, in a language whose commonest words it is not among
_FUNCTION_WORD_LOG_PROB = -7.0  # a run is looked for only in a sentence with so common a word of its language
_OTHER_LETTERS = 4.0  # the evidence of a word with a letter that the model lacks
_RAREST_LOG_PROB = -16.0  # a string that the model finds less likely may still be a typo
_TELLING = 3.0  # with this much evidence for or against, a token points to a language, or to the model's own
_ENDS_RUN = -1000.0  # the evidence of the latter, so that a long quotation does not shield the typos around it


@cache
def _lists() -> dict[str, dict[str, str]]:
    """By language and by rounded -log P, words with spaces between them."""
    lists: dict[str, dict[str, str]] = json.loads(
        (files("ghmm_features") / "data" / "commonest-words.json").read_bytes()
    )
    return lists


@cache
def _log_probs(code: str, floor: float = -inf) -> dict[str, float]:
    """Those of a language's words that reach `floor`."""
    log_probs: dict[str, float] = {}
    for rarity, words in _lists()[code].items():
        if -float(rarity) >= floor:
            log_probs |= dict.fromkeys(words.split(), -float(rarity))
    return log_probs


class OtherLanguages:
    """The evidence that a change stands in a run of another language.

    Args:
        own: The code of the model's language, which is then not looked for.
        switch_cost: The evidence that a run needs before it counts. Higher fixes more typos among short words, and
            breaks more of short quotations.
    """

    changes_only = True
    names = ("other_language",)

    def __init__(self, own: str = "", switch_cost: float = 10.0) -> None:
        self._own, self._switch_cost = own, float(switch_cost)
        self.weights = {"other_language": -1.0}
        # Wrong spaces leave short pieces that are words of some language, so their repair is held back less.
        self.weights |= {f"other_language@{kind}": 0.5 for kind in ("split", "merge", "transfer")}
        self.descriptions = {"other_language": "how surely the word stands in a run of another language"}
        self.groups = {"other_language": "the rest of the text"}

    def bind(self, tables: Tables) -> None:
        lexicon = tables.lexicon
        self._told_by: dict[str, list[str]] = defaultdict(list)  # the languages that each telling word points to
        for code in sorted(_lists().keys() - {self._own}):
            words = _log_probs(code, _FUNCTION_WORD_LOG_PROB)
            ids = lexicon.ids(words)
            native = np.where(ids < 0, -np.inf, lexicon.log_probs[ids])
            is_telling = np.fromiter(words.values(), float) - native >= _TELLING
            for word in compress(words, is_telling.tolist()):
                self._told_by[word].append(code)

    def emissions(self, states: States) -> NDArray[np.float32]:
        batch = states.batch
        if self._told_by.keys().isdisjoint(batch.tokens.keys):
            return np.zeros(len(states), np.float32)
        evidence = np.zeros(len(batch), np.float32)
        for sentence, codes in self._suspects(batch):
            for of_tokens in _token_evidence(batch, sentence, codes):
                if _best_sum(of_tokens) > self._switch_cost:
                    of_runs = self._run_evidence(np.array(of_tokens), batch.marks[sentence])
                    evidence[sentence] = np.maximum(evidence[sentence], of_runs)
        return evidence[states.starts]

    def _run_evidence(self, of_tokens: NDArray[np.float64], marks: NDArray[np.int32]) -> NDArray[np.float64]:
        """For each token of a sentence, the evidence of the best run that holds it, or 0."""
        left, right = _best_sums_before(of_tokens), _best_sums_before(of_tokens[::-1])[::-1]
        is_held = ((left > 0) & (right > 0)) | _with_neighbours(of_tokens > 0, marks)
        return np.where(is_held, left + of_tokens + right - self._switch_cost, 0.0)

    def _suspects(self, batch: Batch) -> Iterator[tuple[slice, set[str]]]:
        """Each sentence with the languages that its words point to, if there are any."""
        ends = (batch.marks & Mark.BOUNDARY).nonzero()[0].tolist()
        codes: dict[int, set[str]] = defaultdict(set)
        for token, key in enumerate(batch.tokens.keys):
            if key in self._told_by:
                codes[bisect_left(ends, token)].update(self._told_by[key])
        for sentence, its_codes in codes.items():
            yield slice(ends[sentence - 1] + 1 if sentence else 0, ends[sentence]), its_codes


def _token_evidence(batch: Batch, sentence: slice, codes: Iterable[str]) -> Iterator[list[float]]:
    """For each language, the evidence of each token of a sentence."""
    keys, natives = batch.tokens.keys[sentence], batch.log_probs[sentence].tolist()
    if_unlisted = [0.0] * len(keys)  # the evidence of a token in a language that does not list it
    places: dict[str, list[int]] = defaultdict(list)
    for place, (key, marks) in enumerate(zip(keys, batch.marks[sentence].tolist(), strict=True)):
        if marks & Mark.WORD and len(key) > 1:
            places[key].append(place)
            if marks & Mark.WORD_LIKE:
                if_unlisted[place] = _OTHER_LETTERS
            else:  # a rare or unknown word is no evidence, since it may be a typo
                if_unlisted[place] = _or_end_of_run(min(_UNLISTED_LOG_PROB - natives[place], 0.0))
    for code in codes:
        foreign, evidence = _log_probs(code), if_unlisted.copy()
        for key in places.keys() & foreign.keys():
            for place in places[key]:
                evidence[place] = _or_end_of_run(foreign[key] - max(natives[place], _RAREST_LOG_PROB))
        yield evidence


def _or_end_of_run(evidence: float) -> float:
    return evidence if evidence > -_TELLING else _ENDS_RUN


def _best_sum(evidence: list[float]) -> float:
    """The greatest sum of any run."""
    best = current = 0.0
    for value in evidence:
        current = current + value if current > 0 else value
        if current > best:
            best = current
    return best


def _best_sums_before(evidence: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each place, the greatest sum of a run that ends just before it, which may be empty."""
    return np.array(list(accumulate(evidence[:-1].tolist(), lambda best, value: max(best + value, 0.0), initial=0.0)))


def _with_neighbours(chosen: NDArray[np.bool_], marks: NDArray[np.int32]) -> NDArray[np.bool_]:
    """The `chosen` tokens, and those that stand beside one with no punctuation between."""
    are_joined = (marks[:-1] & Mark.BEFORE_PUNCTUATION == 0) & (marks[1:] & Mark.AFTER_PUNCTUATION == 0)
    widened = chosen.copy()
    widened[1:] |= chosen[:-1] & are_joined
    widened[:-1] |= chosen[1:] & are_joined
    return widened
