"""Tells the typos among the new words of a catalogue or a log from its rare names."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ghmm import Corrector
from ghmm.toolkit import Status, commoner_neighbours
from ghmm_catalogue.passages import GAP, Passages

_MIN_LENGTH = 5  # shorter words have too many neighbours that are no typos
_RATIO = 3  # how many times as often a word must be used as its typo
_OFTEN, _RATIO_IF_OFTEN = 5, 100  # the ratio for a typo that is itself used this often
_RATIO_IF_LISTED = 30  # and for such a one that the model lists as a misspelling
_MIN_CONFIDENCE = 0.9
_MAX_RIVALS = 3  # commoner words that one new word is compared with


def find_typos(corrector: Corrector, passages: Passages) -> dict[str, str]:
    """The words that the engine does not know and should not learn, each with what was probably meant.

    Most rare new words are names, so one is a typo only on evidence: the engine lists it as a misspelling, or is
    confident of a correction that `passages` use more often, or a far commoner word one edit away stands beside the
    same neighbour.
    """
    lexicon, uses = corrector.model.tables.lexicon, passages.uses()
    ids = lexicon.ids(uses)
    statuses = dict(zip(uses, np.where(ids >= 0, lexicon.status[ids], 0).tolist(), strict=True))
    new = [word for word, status in statuses.items() if not status & Status.KNOWN]
    typos = dict(_in_the_place_of_commoner([word for word in new if len(word) >= _MIN_LENGTH], uses, passages))
    readings = (best for (best,) in corrector.suggest_many(new, 1))
    for word, best in zip(new, readings, strict=True):
        is_rare, ratio = uses[word] < _OFTEN, uses.get(best.text, 0) / uses[word]
        is_sure = bool(best.edits) and best.edits[0].confidence >= _MIN_CONFIDENCE
        if not statuses[word] & Status.BARRED:
            is_typo = is_rare and ratio > 1 and is_sure
        elif is_rare:
            is_typo = ratio > 1 or is_sure
        else:
            is_typo = len(word) >= _MIN_LENGTH and ratio >= _RATIO_IF_LISTED
        if is_typo:
            typos.setdefault(word, best.text)
    return typos


def _in_the_place_of_commoner(
    words: Sequence[str], uses: Mapping[str, float], passages: Passages
) -> Iterator[tuple[str, str]]:
    """Those of `words` that share a neighbour with a far commoner word one edit away, with that word."""
    least = {word: uses[word] * (_RATIO if uses[word] < _OFTEN else _RATIO_IF_OFTEN) for word in words}
    index = {word: place for place, word in enumerate(passages.words)}
    sides = _neighbours(passages)
    for typed, meant in reversed(commoner_neighbours(least, uses, limit=_MAX_RIVALS)):  # the commonest comes last
        if any(_share_a_neighbour(keys, index[typed], index[meant]) for keys in sides):
            yield typed, meant


def _neighbours(passages: Passages) -> list[NDArray[np.int64]]:
    """Sorted keys `word << 32 | neighbour`, for the left and the right side. A lone word's neighbour is a mark."""
    tokens, offsets = passages.rows.values.astype(np.int64), passages.rows.offsets
    joined = (tokens[:-1] != GAP) & (tokens[1:] != GAP)
    joined[offsets[(offsets > 0) & (offsets < len(tokens))] - 1] = False
    left, right = tokens[:-1][joined], tokens[1:][joined]
    alone = tokens[offsets[:-1][passages.rows.lengths == 1]] << 32 | len(passages.words)
    return [np.sort(np.append(left << 32 | right, alone)), np.sort(right << 32 | left)]


def _share_a_neighbour(keys: NDArray[np.int64], word: int, other: int) -> bool:
    start, end = keys.searchsorted([word << 32, (word + 1) << 32])
    wanted = other << 32 | keys[start:end] & 0xFFFFFFFF
    return bool((keys.take(keys.searchsorted(wanted), mode="clip") == wanted).any()) if len(wanted) else False
