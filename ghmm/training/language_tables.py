"""A language's tables, from the counts of a corpus or from a model made elsewhere."""

import numpy as np
from numpy.typing import NDArray

from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.lm.backoff import BackoffModel, Ngrams
from ghmm.lm.estimation.counts import Counts
from ghmm.lm.estimation.kneser_ney import kneser_ney
from ghmm.lm.lexicon import Lexicon, Status
from ghmm.lm.ngram_keys import pack, unpack
from ghmm.lm.ngrams import NgramModel
from ghmm.lm.tables import Tables
from ghmm.support.arrays import Doubles, Floats, Ints
from ghmm.support.checks import require
from ghmm.text.boundary import BOUNDARY, BOUNDARY_WORD
from ghmm.text.chunks import fold, read_chunk
from ghmm.text.marks import Mark

MAIN = "main"
"""The name of a trained model's language model."""

_UNKNOWN_RANGE = (-5.0, -1.5)  # the log probability that a word of a new text is not in the lexicon
_RAREST = -25.0
_ALWAYS = 0.95


def capitalised(counts: Counts, least: int) -> NDArray[np.bool_]:
    """Which words nearly always have a capital, in `least` or more uses that could show it."""
    return (counts.mid_sentence >= least) & (counts.capitalised >= _ALWAYS * counts.mid_sentence)


def tables_from_counts(counts: Counts) -> Tables:
    """A Kneser-Ney trigram model, and a lexicon with true frequencies, which that model's unigrams are not."""
    model = kneser_ney(counts)
    uses = counts.word_counts
    total = uses.sum() + counts.dropped_words
    # Good-Turing, with a floor for a small vocabulary that is repeated until no word is used only once.
    unseen = max(np.count_nonzero(uses == 1) / total, len(uses) ** -0.5)
    status = Status.KNOWN | Status.PROPER * capitalised(counts, 3)
    lexicon = Lexicon.build(counts.words, np.log((uses - 0.5) / total), status, np.log(unseen).clip(*_UNKNOWN_RANGE))
    return Tables(lexicon, {MAIN: NgramModel.pack(model, lexicon)})


def tables_from_model(model: BackoffModel, keep: NDArray[np.bool_] | None = None) -> Tables:
    """The tables of a `folded` model, or of the words that `keep` marks."""
    rows = np.arange(len(model.words)) if keep is None else np.union1d([BOUNDARY], np.flatnonzero(keep))
    lexicon = Lexicon.build(
        [model.words[row] for row in rows.tolist()],
        np.maximum(model.orders[0].log_probs[rows], _RAREST),
        np.full(len(rows), Status.KNOWN),
        np.clip(model.unknown_log_prob, *_UNKNOWN_RANGE),
    )
    return Tables(lexicon, {MAIN: NgramModel.pack(model, lexicon)})


def folded(model: BackoffModel) -> BackoffModel:
    """`model` with its words as a lexicon spells them, and without numbers, codes and punctuation.

    N-grams that become one are averaged over their histories, each spelling by its share of the word's uses.
    """
    index = {BOUNDARY_WORD: BOUNDARY}
    keys = map(fold, model.words[1:])
    new_ids = np.array([BOUNDARY, *(index.setdefault(k, len(index)) if _is_word(k) else -1 for k in keys)], np.int32)
    require(len(index) > 1, "there are no words to learn from, only numbers, codes or signs")
    uses = np.exp(model.orders[0].log_probs, dtype=np.float64)
    shares = uses / np.bincount(new_ids + 1, uses)[new_ids + 1]
    orders = tuple(_fold_ngrams(ngrams, new_ids, shares) for ngrams in model.orders)
    return BackoffModel(list(index), orders, model.unknown_log_prob)


def _is_word(key: str) -> bool:
    if key.isalpha():
        return len(key) <= MAX_TOKEN_LENGTH
    return any(token == key and marks & Mark.EDITABLE for token, _, _, marks, _ in read_chunk(key, None, None)[0])


def _fold_ngrams(ngrams: Ngrams, new_ids: Ints, shares: Doubles) -> Ngrams:
    kept = (new_ids[ngrams.ids] >= 0).all(axis=1)
    ids = ngrams.ids[kept]
    keys, rows = np.unique(pack(new_ids[ids].T), return_inverse=True)

    def log_sums(logs: Floats, weights: Doubles) -> Floats:
        sums = np.bincount(rows, weights * np.exp(logs[kept], dtype=np.float64), len(keys))
        return np.asarray(np.log(np.maximum(sums, 1e-300)), np.float32)

    own_shares = shares[ids].prod(axis=1)
    log_probs = np.minimum(log_sums(ngrams.log_probs, shares[ids[:, :-1]].prod(axis=1)), 0)
    backoffs = log_sums(ngrams.backoffs, own_shares / np.bincount(rows, own_shares, len(keys))[rows])
    return Ngrams(unpack(keys, ids.shape[1]), log_probs, backoffs)
