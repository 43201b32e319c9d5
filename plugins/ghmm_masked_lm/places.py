"""The places at which a text's changes compete, and which of them are in doubt."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from ghmm.toolkit import Change, Draft, Token
from ghmm_masked_lm.pieces import Context, Pieces, Slot


@dataclass
class Variant:
    """One way to read a place.

    Attributes:
        words: In lower case.
        pieces: As the model reads them there.
        estimate: Its log odds against what was typed, before any masking.
        log_prob: log P(pieces | the words around), if the model was asked.
    """

    words: tuple[str, ...]
    pieces: Pieces
    estimate: float
    log_prob: float | None = None


@dataclass
class Place:
    """A span of the text, and its variants.

    Attributes:
        tokens: The tokens in the span.
        typed: The variant that keeps them.
        changes: The other variants, by the index of their change in the draft.
        lead: The highest estimate of any variant, here or at a place that overlaps this.
    """

    slot: Slot
    tokens: tuple[Token, ...]
    typed: Variant
    changes: dict[int, Variant] = field(default_factory=dict)
    lead: float = 0.0

    @property
    def variants(self) -> list[Variant]:
        return [self.typed, *self.changes.values()]

    @property
    def gap(self) -> float:
        """How far the best of the variants that do not lead is behind the lead."""
        behind = [self.lead - variant.estimate for variant in self.variants if variant.estimate < self.lead]
        return min(behind, default=math.inf)


def find_places(draft: Draft, context: Context, estimates: Sequence[float]) -> list[Place]:
    """A place for each span that changes read. The span takes in any change of the best reading that it overlaps."""
    best_at = {token: change for change in draft.changes if change.is_best for token in change.tokens}
    places: dict[tuple[int, int], Place] = {}
    for index, (change, estimate) in enumerate(zip(draft.changes, estimates, strict=True)):
        overlapping = [change, *(best_at[token] for token in change.tokens if token in best_at)]
        start, end = min(one.edit.start for one in overlapping), max(one.edit.end for one in overlapping)
        if (start, end) not in places:
            slot = context.slot(start, end)
            tokens = tuple(sorted({token for one in overlapping for token in one.tokens}))
            typed = Variant(_keys(tokens), context.pieces_at(slot, draft.typed[start:end]), estimate=0.0)
            places[start, end] = Place(slot, tokens, typed)
        place, edit = places[start, end], change.edit
        written = draft.typed[start : edit.start] + edit.replacement + draft.typed[edit.end : end]
        place.changes[index] = Variant(_words(place, change), context.pieces_at(place.slot, written), estimate)

    leads: dict[Token, float] = defaultdict(float)
    for change, estimate in zip(draft.changes, estimates, strict=True):
        for token in change.tokens:
            leads[token] = max(leads[token], estimate)
    for place in places.values():
        place.lead = max(leads[token] for token in place.tokens)
    return list(places.values())


def doubtful_places(places: Sequence[Place], margin: float, limit: int) -> list[Place]:
    """The `limit` places whose runners-up are nearest to the lead, if within `margin`."""
    least_gap_at: dict[Token, float] = defaultdict(lambda: math.inf)
    for place in places:
        for token in place.tokens:
            least_gap_at[token] = min(least_gap_at[token], place.gap)

    def gap_of(place: Place) -> float:
        has_leading_change = any(variant.estimate == place.lead for variant in place.changes.values())
        if has_leading_change:  # its runner-up may be at a place that overlaps this one
            return min(least_gap_at[token] for token in place.tokens)
        return place.gap

    return sorted((place for place in places if gap_of(place) <= margin), key=gap_of)[:limit]


def _keys(tokens: Sequence[Token]) -> tuple[str, ...]:
    return tuple(token.key for token in tokens)


def _words(place: Place, change: Change) -> tuple[str, ...]:
    first = place.tokens.index(change.tokens[0])
    return (*_keys(place.tokens[:first]), *change.words, *_keys(place.tokens[first + len(change.tokens) :]))
