"""Counts real searches into a model that has a catalogue: a corrected log, or labelled pairs."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ghmm import Corrector
from ghmm.toolkit import Correction, Taught
from ghmm_catalogue import components
from ghmm_catalogue.passages import Passages
from ghmm_catalogue.typos import find_typos

_SHARE_OF_CATALOGUE, _MAX_SCALE = 0.4, 5.0  # the size that few searches are scaled up to, and by how much at most


def count_searches(
    corrector: Corrector,
    searches: Sequence[Correction],
    *,
    are_labelled: bool,
    verdicts: Mapping[str, str],
    without: Collection[str] = (),
) -> Taught:
    """The corrector's model with the counts of `searches` and none of the words `without`.

    Unless they are labelled, what they hold only once is not learned: it may be a typo that was missed.
    `verdicts` are as in `find_typos`.
    """
    model = corrector.model
    counts: dict[str, float] = defaultdict(float)
    for search in searches:
        counts[search.intended] += search.times
    passages = Passages.read(model, counts)
    typos = find_typos(corrector, passages, verdicts)
    passages = passages.without(typos)
    # Searches are the better guide to how people search, so a few count for more than their size.
    size = max(float(passages.weights @ passages.rows.lengths), 1)
    scale = float(np.clip(_SHARE_OF_CATALOGUE * components.counts_of(model).counts.sum() / size, 1, _MAX_SCALE))
    discount = 0.0 if are_labelled else scale
    return Taught(components.counted(model, passages, scale=scale, discount=discount, without=without), typos=typos)
