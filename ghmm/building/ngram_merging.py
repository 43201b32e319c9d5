"""Lets the user's n-grams accumulate in one table."""

import numpy as np

from ghmm.lm.backoff import BackoffModel, Ngrams
from ghmm.lm.lexicon import Lexicon
from ghmm.lm.ngrams import NgramModel
from ghmm.support.arrays import Floats, Ints


def merged(earlier: NgramModel | None, later: BackoffModel, lexicon: Lexicon) -> NgramModel:
    """The n-grams of both. One that both hold keeps the greater gain, log P(word | history) - log P(word)."""
    if earlier is None:
        return NgramModel.pack(later, lexicon)
    models = (earlier.unpack(lexicon), later)
    words = list(dict.fromkeys(word for model in models for word in model.words))
    index = {word: place for place, word in enumerate(words)}
    to_merged = [np.array([index[word] for word in model.words], np.int32) for model in models]
    orders: list[Ngrams] = []
    for order in range(max(len(model.orders) for model in models)):
        ids, values, backoffs = [], [], []
        for model, new_ids in zip(models, to_merged, strict=True):
            for ngrams in model.orders[order : order + 1]:
                ids.append(new_ids[ngrams.ids])
                values.append(ngrams.log_probs - (model.orders[0].log_probs[ngrams.ids[:, -1]] if order else 0))
                backoffs.append(ngrams.backoffs)
        best = _greatest(np.concatenate(ids), np.concatenate(values), np.concatenate(backoffs))
        if order:
            best.log_probs[:] += orders[0].log_probs[best.ids[:, -1]]
        orders.append(best)
    return NgramModel.pack(BackoffModel(words, tuple(orders), later.unknown_log_prob), lexicon)


def _greatest(ids: Ints, values: Floats, backoffs: Floats) -> Ngrams:
    """The distinct rows of `ids`, sorted, each with its greatest value."""
    order = np.lexsort((-values, *ids.T[::-1]))
    is_first = np.ones(len(order), bool)
    is_first[1:] = np.diff(ids[order], axis=0).any(axis=1)
    order = order[is_first]
    return Ngrams(ids[order], values[order], backoffs[order])
