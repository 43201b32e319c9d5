"""Counts real searches into a model that has a catalogue: a corrected log, or labelled pairs."""

from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from ghmm import Corrector
from ghmm.toolkit import Correction, Model
from ghmm_catalogue import components
from ghmm_catalogue.passages import Passages
from ghmm_catalogue.typos import find_typos

_SHARE_OF_CATALOGUE, _MAX_SCALE = 0.4, 5.0  # the size that few searches are scaled up to, and by how much at most


def count_searches(
    corrector: Corrector, searches: Sequence[Correction], *, are_labelled: bool, without: Collection[str] = ()
) -> tuple[Model, dict[str, float]]:
    """The corrector's model with the counts of `searches` and none of the words `without`, and their words' uses.

    Unless they are labelled, what they hold only once is not learned: it may be a typo that was missed.
    """
    model = corrector.model
    counts: dict[str, float] = defaultdict(float)
    for search in searches:
        counts[search.intended] += search.times
    passages = Passages.read(model, counts)
    passages = passages.without(find_typos(corrector, passages))
    # Searches are the better guide to how people search, so a few count for more than their size.
    size = max(float(passages.weights @ passages.rows.lengths), 1)
    scale = float(np.clip(_SHARE_OF_CATALOGUE * components.counts_of(model).counts.sum() / size, 1, _MAX_SCALE))
    discount = 0.0 if are_labelled else scale
    return components.counted(model, passages, scale=scale, discount=discount, without=without), passages.uses()
