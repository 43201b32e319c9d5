"""Finds the typos among the new words of a corpus, on the rule that a word is more often typed right than wrong."""

from collections.abc import Mapping, Sequence

import numpy as np

from ghmm.building.commoner_neighbours import commoner_neighbours
from ghmm.engine.batching import batches, correct_batch
from ghmm.engine.pipeline import Engine
from ghmm.lm.estimation.counts import Counts
from ghmm.lm.lexicon import Status
from ghmm.lm.ngram_keys import pack

# By a typo's length, how many times as common a word one edit away must be.
# Short words have many neighbours that are no typos.
_MIN_RATIO_BY_LENGTH = (200, 200, 200, 200, 200, 30, 10)
_REPEATED_USES = 3  # uses, from which a word needs evidence from the corpus itself to be taken for a typo
_SMALL_CORPUS_WORDS = 10_000  # words; in a larger one, too many of the new words that are used only once are typos
_MIN_CONFIDENCE = 0.7  # of the model's own correction


def find_typos(engine: Engine, counts: Counts) -> set[str]:
    """The words of `counts` that the engine's lexicon does not know, and should not learn."""
    lexicon = engine.model.tables.lexicon
    ids = lexicon.ids(counts.words)
    status = np.where(ids >= 0, lexicon.status[ids], 0).tolist()
    uses = dict(zip(counts.words[1:], counts.word_counts[1:].tolist(), strict=True))
    new = {word: bits for word, bits in zip(uses, status[1:], strict=True) if not bits & Status.KNOWN}
    typos = {word for word, bits in new.items() if bits & Status.BARRED}
    ratios = {word: _MIN_RATIO_BY_LENGTH[min(len(word), len(_MIN_RATIO_BY_LENGTH) - 1)] for word in new}
    typos.update(typo for typo, _ in commoner_neighbours({word: ratios[word] * uses[word] for word in new}, uses))
    if counts.word_counts.sum() > _SMALL_CORPUS_WORDS:
        typos.update(word for word in new if uses[word] == 1)
    doubtful = [word for word in new if word not in typos]
    fixes = (fix for batch in batches(doubtful) for fix in correct_batch(engine, _MIN_CONFIDENCE, batch))
    index = {word: place for place, word in enumerate(counts.words)}
    for word, fix in zip(doubtful, fixes, strict=True):
        if fix != word and (uses[word] < _REPEATED_USES or _uses(fix.split(), counts, index) >= uses[word]):
            typos.add(word)
    return typos


def _uses(phrase: Sequence[str], counts: Counts, index: Mapping[str, int]) -> int:
    """The count of a phrase of up to three words. `index` gives each word's place in `counts.words`."""
    if len(phrase) > 3 or not all(word in index for word in phrase):
        return 0
    if len(phrase) == 1:
        return int(counts.word_counts[index[phrase[0]]])
    ngrams = counts.bigrams if len(phrase) == 2 else counts.trigrams
    (key,) = pack(np.array([[index[word]] for word in phrase]))
    return int(ngrams.counts[ngrams.keys.searchsorted(key) : ngrams.keys.searchsorted(key, "right")].sum())
