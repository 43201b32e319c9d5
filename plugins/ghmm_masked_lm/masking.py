"""Asks the model how likely the variants of a place are, with the place masked.

A variant of several pieces is uncovered from left to right:

    log P(variant) = sum over i of log P(piece i | the words around, the pieces before i, masks for the rest)

Two masks stand for any longer rest, so that variants share more of their windows.
"""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ghmm_masked_lm.pieces import Context, Question
from ghmm_masked_lm.places import Place, Variant

if TYPE_CHECKING:
    from ghmm_masked_lm.network import Network

_WINDOW = 12  # pieces on each side of a place
_MAX_WINDOWS = 8  # for one place
_MAX_MASKS = 2


def score_variants(network: "Network", places: Sequence[tuple[Context, Place]], margin: float) -> None:
    """Sets `log_prob` of the variants within `margin` of their place's lead, and of any that needs no other window."""
    asked = [pair for context, place in places for pair in _plan(context, place, network.splitter.mask, margin)]
    answers = iter(network.logits([question for _, questions in asked for question in questions], normalized=True))
    for variant, questions in asked:
        variant.log_prob = sum(next(answers).item() for _ in questions)


def _plan(context: Context, place: Place, mask: int, margin: float) -> Iterator[tuple[Variant, list[Question]]]:
    """The variants to score, the likeliest first, each with a question for each of its pieces."""
    left = context.pieces[max(place.slot.first - _WINDOW, 0) : place.slot.first]
    right = context.pieces[place.slot.stop : place.slot.stop + _WINDOW]
    windows: set[tuple[int, ...]] = set()
    for variant in sorted(place.variants, key=lambda variant: -variant.estimate):
        pieces, questions = variant.pieces, []
        for index, piece in enumerate(pieces):
            masks = (mask,) * min(len(pieces) - index, _MAX_MASKS)
            questions.append(Question(left + pieces[:index] + masks + right, len(left) + index, [piece]))
        needed = windows | {question.window for question in questions}
        is_affordable = place.lead - variant.estimate <= margin and len(needed) <= _MAX_WINDOWS
        if questions and (is_affordable or needed == windows):
            windows = needed
            yield variant, questions
