"""Tabulates which words are likeliest to follow, and to precede, each family of a catalogue."""

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Lexicon
from ghmm_catalogue.counts import CatalogueCounts

_WORDS_PER_SIDE = 48
_PRIOR_USES = 2  # of a family, so that one use does not predict its neighbour for certain


def likeliest_neighbours(
    counts: CatalogueCounts, lexicon: Lexicon
) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.float32]]:
    """The (offsets, entries, log_probs) that `ExpectedWords` takes.

    P(entry | family) = count(the two families side by side) / (uses of the family + 2) * P(entry | its own family)
    """
    from scipy.sparse import csr_array, vstack

    size, pairs = len(counts.words), counts.adjacent
    following = csr_array((pairs.counts, (pairs.firsts, pairs.seconds)), shape=(size, size))
    shares = np.exp(counts.log_probs(lexicon))
    shares /= np.bincount(counts.families, shares, size)[counts.families]
    forms = csr_array((shares, (counts.families, np.arange(size))), shape=(size, size))
    table = (vstack([following, following.T]) @ forms).tocoo()
    probabilities = table.data / (counts.family_counts()[table.row % size] + _PRIOR_USES)
    order = np.lexsort((-probabilities, table.row))
    rows = table.row[order]
    ranks = np.arange(len(rows)) - rows.searchsorted(rows)
    kept = order[ranks < _WORDS_PER_SIDE]
    offsets = table.row[kept].searchsorted(np.arange(2 * size + 1))
    return offsets.astype(np.int32), table.col[kept].astype(np.int32), np.log(probabilities[kept]).astype(np.float32)
