"""Merges two n-gram models, so that each further corpus or list of phrases goes into the table of the earlier ones.

The decoder reads only an n-gram's gain, log P(word | history) - log P(word), and the counts behind a saved table are
gone. So the merge works on gains, and takes the maximum of the two models':

    log P(word)           = the greater of the two
    log P(word | history) = log P(word) + the greater of the two gains

The result is not normalised. An n-gram takes its back-off weight from the model that gave its score.
"""

from dataclasses import replace

import numpy as np

from ghmm.lm.backoff import BackoffModel, Ngrams
from ghmm.lm.lexicon import Lexicon
from ghmm.lm.ngrams import NgramModel
from ghmm.support.arrays import Floats


def merge_ngrams(earlier: NgramModel | None, later: BackoffModel, lexicon: Lexicon) -> NgramModel:
    """The n-grams of both models, packed over the ids of `lexicon`."""
    if earlier is None:
        return NgramModel.pack(later, lexicon)
    models = (earlier.unpack(lexicon), later)
    words = list(dict.fromkeys(word for model in models for word in model.words))
    merged_id = {word: place for place, word in enumerate(words)}

    # For each order, the n-grams of each model under the merged ids. Above order 1, `log_probs` holds the gains.
    by_order: dict[int, list[Ngrams]] = {}
    for model in models:
        new_ids = np.array([merged_id[word] for word in model.words], np.int32)
        for order, ngrams in enumerate(model.orders, 1):
            scores = ngrams.log_probs
            if order > 1:
                scores = scores - _last_word_log_probs(ngrams, unigrams=model.orders[0])
            by_order.setdefault(order, []).append(Ngrams(new_ids[ngrams.ids], scores, ngrams.backoffs))

    unigrams, *higher_orders = (_best_of_each(parts) for parts in by_order.values())
    orders = [unigrams]
    for gains in higher_orders:
        orders.append(replace(gains, log_probs=gains.log_probs + _last_word_log_probs(gains, unigrams=unigrams)))
    return NgramModel.pack(BackoffModel(words, tuple(orders), later.unknown_log_prob), lexicon)


def _last_word_log_probs(ngrams: Ngrams, *, unigrams: Ngrams) -> Floats:
    return unigrams.log_probs[ngrams.ids[:, -1]]


def _best_of_each(parts: list[Ngrams]) -> Ngrams:
    """The distinct n-grams of `parts`, sorted by their ids, each with its highest score."""
    ids = np.concatenate([part.ids for part in parts])
    scores = np.concatenate([part.log_probs for part in parts])
    backoffs = np.concatenate([part.backoffs for part in parts])
    rows = np.lexsort((-scores, *ids.T[::-1]))  # by the first word, the second and so on, and then the highest score
    is_first = np.ones(len(rows), bool)
    is_first[1:] = np.diff(ids[rows], axis=0).any(axis=1)
    best = rows[is_first]
    return Ngrams(ids[best], scores[best], backoffs[best])
