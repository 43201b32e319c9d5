"""A back-off n-gram model packed for quick look-ups, over the ids of a lexicon."""

from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ghmm.kernels.ngrams import NgramIndex
from ghmm.lm.backoff import BackoffModel, Ngrams
from ghmm.lm.letter_ngrams import require_numbers
from ghmm.lm.lexicon import Lexicon
from ghmm.support.arrays import Floats, Ints, Tree, Uints, require_array, require_offsets, require_scores
from ghmm.support.checks import require
from ghmm.support.lazy import lazy
from ghmm.text.boundary import BOUNDARY

_CODES = 256
_NO_NGRAMS = {
    order: Ngrams(np.zeros((0, order), np.int32), np.zeros(0, np.float32), np.zeros(0, np.float32)) for order in (2, 3)
}


class Level(NamedTuple):
    """The n-grams of one order, as a sparse row for each parent: the word, or the two-word history, before the last.

    Attributes:
        starts: The entries of parent `p` are `entries[starts[p]:starts[p + 1]]`, sorted.
        entries: `last word << 8 | code`.
        values: One for each entry or, if there are fewer, one for each of the 256 codes.
    """

    starts: Ints
    entries: Uints
    values: Floats

    @classmethod
    def pack(cls, parents: NDArray[Any], words: Ints, values: Floats, parent_count: int, *, compact: bool) -> "Level":
        order = np.lexsort((words, parents))
        starts = np.searchsorted(parents[order], np.arange(parent_count + 1)).astype(np.int32)
        entries, values = (words[order] << 8).astype(np.uint32), values[order].astype(np.float32)
        if compact and len(values) > _CODES:
            low, high = values.min(), values.max() + 1e-3
            entries |= np.rint((values - low) / (high - low) * (_CODES - 1)).astype(np.uint32)
            values = np.linspace(low, high, _CODES, dtype=np.float32)
        return cls(starts, entries, values)

    def unpack(self) -> tuple[Ints, Ints, Floats]:
        """Parents, words and values."""
        parents = np.repeat(np.arange(len(self.starts) - 1, dtype=np.int32), np.diff(self.starts))
        values = self.values if len(self.values) == len(self.entries) else self.values[self.entries & 0xFF]
        return parents, (self.entries >> 8).astype(np.int32), values

    def check(self, name: str, parents: int, words: int) -> None:
        require_array(self.entries, name, np.uint32, None)
        require_offsets(self.starts, f"the offsets of {name}", parents, len(self.entries))
        require_array(self.values, f"the values of {name}", np.float32, None)
        require(len(self.values) in (len(self.entries), _CODES), f"{name} have the wrong number of values")
        require_scores(self.values, f"the values of {name}")
        highest_word = int(self.entries.max(initial=0)) >> 8
        require(highest_word < max(words, 1), f"{name} name a word that does not exist")


@dataclass(frozen=True, eq=False, repr=False)
class NgramModel:
    """Bigrams and trigrams, held as gains: log P(word | history) - log P(word).

    Attributes:
        log_probs, backoffs: Unigram log probabilities and back-off weights by word id; -inf for a word that this model
            lacks.
        bigrams, trigrams: The gains.
        histories: The back-off weights of two-word histories.
        unknown_log_prob: The log probability of all the words that it lacks.
        log_cutoff: No bigram with a greater joint log probability was left out; 0 where that is not known.
    """

    log_probs: Floats
    backoffs: Floats
    bigrams: Level
    histories: Level
    trigrams: Level
    unknown_log_prob: float
    log_cutoff: float

    @classmethod
    def pack(
        cls, model: BackoffModel, lexicon: Lexicon, *, compact: bool = False, log_cutoff: float = 0.0
    ) -> "NgramModel":
        """Packs the n-grams whose words `lexicon` lists. `compact` rounds to 256 levels and halves the size."""
        to_id = lexicon.ids(model.words)
        listed = to_id >= 0
        size = int(to_id.max()) + 1
        log_probs, backoffs = np.full(size, -np.inf, np.float32), np.zeros(size, np.float32)
        log_probs[to_id[listed]] = model.orders[0].log_probs[listed]
        backoffs[to_id[listed]] = model.orders[0].backoffs[listed]

        def listed_ngrams(order: int) -> tuple[Ints, Floats, Floats]:
            ngrams = model.orders[order - 1] if order <= len(model.orders) else _NO_NGRAMS[order]
            ids = to_id[ngrams.ids]
            keep = (ids >= 0).all(axis=1)
            return ids[keep], ngrams.log_probs[keep] - log_probs[ids[keep, -1]], ngrams.backoffs[keep]

        pairs, pair_gains, pair_backoffs = listed_ngrams(2)
        triples, triple_gains, _ = listed_ngrams(3)
        weighted = pair_backoffs != 0
        histories = np.union1d(_keys(pairs[weighted]), _keys(triples))
        history_backoffs = np.zeros(len(histories), np.float32)
        history_backoffs[np.searchsorted(histories, _keys(pairs[weighted]))] = pair_backoffs[weighted]
        history_of_triple = np.searchsorted(histories, _keys(triples))
        return cls(
            log_probs,
            backoffs,
            Level.pack(pairs[:, 0], pairs[:, 1], pair_gains, size, compact=compact),
            Level.pack(histories >> 32, histories.astype(np.int32), history_backoffs, size, compact=compact),
            Level.pack(history_of_triple, triples[:, 2], triple_gains, len(histories), compact=compact),
            float(model.unknown_log_prob),
            float(log_cutoff),
        )

    def unpack(self, lexicon: Lexicon) -> BackoffModel:
        """The model as plain arrays, as `write_arpa` takes it."""
        has_word = np.isfinite(self.log_probs)
        has_word[BOUNDARY] = True
        ids = np.flatnonzero(has_word)
        to_row = (np.cumsum(has_word) - 1).astype(np.int32)
        first, second, pair_gains = self.bigrams.unpack()
        older, newer, history_backoffs = self.histories.unpack()
        history, third, triple_gains = self.trigrams.unpack()
        pairs, histories = np.column_stack([first, second]), np.column_stack([older, newer])
        pair_backoffs = np.zeros(len(pairs), np.float32)
        _, in_pairs, in_histories = np.intersect1d(_keys(pairs), _keys(histories), return_indices=True)
        pair_backoffs[in_pairs] = history_backoffs[in_histories]
        triples = np.column_stack([histories[history], third])
        orders = (
            Ngrams(to_row[ids, None], self.log_probs[ids], self.backoffs[ids]),
            Ngrams(to_row[pairs], np.minimum(pair_gains + self.log_probs[second], 0), pair_backoffs),
            Ngrams(to_row[triples], np.minimum(triple_gains + self.log_probs[third], 0), np.zeros_like(triple_gains)),
        )
        return BackoffModel(lexicon.words(ids), orders if len(triples) else orders[:2], self.unknown_log_prob)

    @lazy
    def index(self) -> NgramIndex:
        """The look-ups: `after`, `in_context` and `between`."""
        return NgramIndex(self.log_probs, self.backoffs, self.bigrams, self.histories, self.trigrams, self.log_cutoff)

    def to_tree(self) -> Tree:
        """The JSON values and arrays that a model file holds."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @classmethod
    def from_tree(cls, tree: Tree) -> "NgramModel":
        """The reverse of `to_tree`."""
        levels: Tree = {name: Level(*tree[name]) for name in ("bigrams", "histories", "trigrams")}
        return cls(**tree | levels)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.from_tree, (self.to_tree(),)

    def check(self, lexicon: Lexicon) -> None:
        """Raises a GhmmError unless the kernels can safely read this model."""
        require_array(self.log_probs, "the unigrams", np.float32, None)
        size = len(self.log_probs)
        require(0 < size <= len(lexicon), "a language model has more words than the lexicon, or none")
        require_array(self.backoffs, "the back-off weights", np.float32, size)
        require_scores(self.log_probs[self.log_probs != -np.inf], "the unigrams")
        require_scores(self.backoffs, "the back-off weights")
        require_numbers([self.unknown_log_prob, self.log_cutoff], "a language model's constants")
        self.bigrams.check("the bigrams", size, size)
        self.histories.check("the trigram histories", size, size)
        self.trigrams.check("the trigrams", len(self.histories.entries), size)


def _keys(ngrams: Ints) -> NDArray[np.int64]:
    """The first two words of each n-gram as one sortable number."""
    return (ngrams[:, 0].astype(np.int64) << 32) | ngrams[:, 1]
