"""What a model's dictionaries say of words."""

from collections.abc import Callable, Sequence
from enum import IntEnum
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Batch, Dictionary, Formation, Lexicon, Rows, Status
from ghmm_languages.sounds import Rewriter

ATTRIBUTE = "verdict"  # of the lexicon; it spares the commonest words a look-up

_CACHED_WORDS = 100_000
_SHARED: "WeakValueDictionary[int, Verdicts]" = WeakValueDictionary()


class Verdict(IntEnum):
    """From the least to the most trusted. A NAME is accepted only with a capital, as German nouns are too."""

    UNCHECKED = 0
    REJECTED = 1
    COMPOUND = 2
    NAME = 3
    WORD = 4


# The verdict for each `Formation`.
_AS_TYPED = np.array([Verdict.REJECTED, Verdict.COMPOUND, Verdict.WORD], np.uint8)
_WITH_CAPITAL = np.array([Verdict.REJECTED, Verdict.COMPOUND, Verdict.NAME], np.uint8)


def look_up(
    words: Sequence[str],
    dictionaries: Sequence[Dictionary],
    title: Callable[[str], str] | None,
    *,
    to_suggest: bool = False,
) -> NDArray[np.uint8]:
    """The `Verdict` on each lower-case word. `title` gives a letter's capital; without it, none is tried."""
    formations = _formations(words, dictionaries, to_suggest=to_suggest)
    verdicts = _AS_TYPED[formations]
    if title:
        rejected = np.flatnonzero(formations == Formation.NONE).tolist()
        capitalised = {row: title(words[row][:1]) + words[row][1:] for row in rejected}
        rows = [row for row in rejected if capitalised[row] != words[row]]  # many scripts have no capitals
        if rows:
            names = [capitalised[row] for row in rows]
            verdicts[rows] = _WITH_CAPITAL[_formations(names, dictionaries, to_suggest=to_suggest)]
    return verdicts


def _formations(words: Sequence[str], dictionaries: Sequence[Dictionary], *, to_suggest: bool) -> NDArray[np.uint8]:
    """The `Formation` of each word in the first dictionary that accepts it."""
    formations = np.zeros(len(words), np.uint8)
    for dictionary in dictionaries:
        rows = np.flatnonzero(formations == Formation.NONE).tolist()
        formations[rows] = dictionary.formations([words[row] for row in rows], to_suggest=to_suggest)
    return formations


class Verdicts:
    """The verdicts of one lexicon's dictionaries on the words of a batch."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon  # kept alive, so that no other gets its id in `_SHARED`
        self._dictionaries = lexicon.dictionaries
        names = lexicon.attribute_names
        stored = lexicon.attributes[:, names.index(ATTRIBUTE)] if ATTRIBUTE in names else 0
        self._stored = np.broadcast_to(stored, len(lexicon) + 1).astype(np.uint8)  # the last is for unlisted words
        self._stored[:-1][lexicon.status & (Status.ADDED | Status.PINNED) > 0] = Verdict.WORD
        self._cache: dict[str, int] = {}
        for dictionary in self._dictionaries:
            dictionary.formations(["a"])  # it is parsed now, so that the first text is as quick as the rest

    def of(self, ids: NDArray[np.int32], batch: Batch) -> NDArray[np.uint8]:
        """The verdict on each word of `batch.vocabulary`. With no dictionary, it is UNCHECKED."""
        if not self._dictionaries:
            return np.zeros(len(ids), np.uint8)
        verdicts = self._stored.take(ids, mode="clip")
        (rows,) = (verdicts == Verdict.UNCHECKED).nonzero()
        if len(rows):
            words = list(batch.vocabulary.spell(Rows.singles(ids[rows])))
            if len(self._cache) > _CACHED_WORDS:
                self._cache = {}
            cache = self._cache  # another thread may start a new one
            if new := [word for word in dict.fromkeys(words) if word not in cache]:
                cache.update(zip(new, look_up(new, self._dictionaries, batch.tokens.rules.title).tolist(), strict=True))
            verdicts[rows] = [cache[word] for word in words]
        return verdicts


def verdicts_of(lexicon: Lexicon) -> Verdicts:
    """Those that all the components of a model share, so that a word is looked up once."""
    verdicts = _SHARED.get(id(lexicon))
    if verdicts is None:
        verdicts = _SHARED[id(lexicon)] = Verdicts(lexicon)
    return verdicts


def replacements_of(lexicon: Lexicon) -> Rewriter:
    """Mends a word by the REP tables of the lexicon's dictionaries."""
    return Rewriter(pair for dictionary in lexicon.dictionaries for pair in dictionary.replacements)
