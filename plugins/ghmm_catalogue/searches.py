"""Counts real searches into a model that has a catalogue: a corrected log, or labelled pairs."""

from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from ghmm.toolkit import Correction, Model
from ghmm_catalogue import components
from ghmm_catalogue.passages import Passages

_SHARE_OF_CATALOGUE, _MAX_SCALE = 0.4, 5.0  # the size that few searches are scaled up to, and by how much at most


def passages_of(model: Model, searches: Sequence[Correction]) -> Passages:
    """What `searches` meant."""
    counts: dict[str, float] = defaultdict(float)
    for search in searches:
        counts[search.intended] += search.times
    return Passages.read(model, counts)


def with_searches(model: Model, passages: Passages, *, are_labelled: bool, without: Collection[str] = ()) -> Model:
    """`model` with the counts of some searches, and with none of the words `without`.

    Unless they are labelled, what they hold only once is not learned: it may be a typo that was missed.
    """
    # Searches are the better guide to how people search, so a few count for more than their size.
    size = max(float(passages.weights @ passages.rows.lengths), 1)
    scale = float(np.clip(_SHARE_OF_CATALOGUE * components.counts_of(model).counts.sum() / size, 1, _MAX_SCALE))
    return components.counted(model, passages, scale=scale, discount=0.0 if are_labelled else scale, without=without)
