"""One pass over the unmasked text, which finds the words that the model would rather see replaced.

A masked language model is also trained to restore words that were swapped at random, so even unmasked it gives a
fitting word a high logit beside a misfit. For a rival of the word that stands at a place,

    hint = logit(the rival's piece) - logit(the piece that stands there)

at the first piece in which they differ. It is far below 0 for most rivals.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ghmm.toolkit import Draft, Lexicon, Strings, Token
from ghmm_masked_lm.pieces import Context, Pieces, Question

if TYPE_CHECKING:
    from ghmm_masked_lm.network import Network

Hints = dict[tuple[int, str], float]  # by a token's start and a rival, in lower case

_CACHED_WORDS = 50_000
_NEAR_WORDS = 40  # at each distance, the commonest
_MIN_LENGTH_FOR_TWO_EDITS = 3
_SECOND_EDIT_COST = 3.0
_MIN_PROPOSED_HINT = -14.0
_PROPOSALS_AT_TOKEN = 4
_SEGMENT, _OVERLAP = 96, 8  # pieces read at once, and those of context on each side


class Screen:
    """Gives hints on the near words of each token, and proposes the likeliest."""

    def __init__(self, network: "Network", lexicon: Lexicon) -> None:
        self._network, self._lexicon = network, lexicon
        self._near_words = lru_cache(_CACHED_WORDS)(self._find_near_words)

    def hints(self, drafts: Sequence[Draft], contexts: Sequence[Context]) -> list[Hints]:
        """For each text, the hints on its tokens' near words and on the first pass's changes of single tokens."""
        questions, topics = [], []
        for text, (draft, context) in enumerate(zip(drafts, contexts, strict=True)):
            for token, rivals in self._rivals(draft).items():
                for position, (standing, by_rival) in _differences(context, token, rivals).items():
                    questions.append(_question(context.pieces, position, [standing, *by_rival.values()]))
                    topics.append((text, token.start, by_rival))
        hints: list[Hints] = [{} for _ in drafts]
        answers = self._network.logits(questions, normalized=False)
        for (text, start, by_rival), logits in zip(topics, answers, strict=True):
            gaps = (logits[1:] - logits[0]).tolist()
            hints[text] |= {(start, rival): gap for rival, gap in zip(by_rival, gaps, strict=True)}
        return hints

    def proposals(self, draft: Draft, hints: Hints) -> list[tuple[int, int, str]]:
        """The near words with the highest hints."""
        proposals = []
        for token in draft.tokens:
            near = self._near_words(token.key)
            estimates = {word: hints.get((token.start, word), -math.inf) - cost for word, cost in near.items()}
            likely = [word for word, estimate in estimates.items() if estimate >= _MIN_PROPOSED_HINT]
            likely.sort(key=lambda word: -estimates[word])
            proposals += [(token.start, token.end, word) for word in likely[:_PROPOSALS_AT_TOKEN]]
        return proposals

    def _rivals(self, draft: Draft) -> dict[Token, dict[str, str]]:
        """By token, each rival as it would be written. A token that the best reading joins to another has none."""
        rivals = {}
        for token in draft.tokens:
            typed = draft.typed[token.start : token.end]
            rivals[token] = {word: _cased_like(typed, word) for word in self._near_words(token.key)}
        for change in draft.changes:
            if len(change.tokens) == 1 and change.tokens[0] in rivals:
                rivals[change.tokens[0]][" ".join(change.words)] = change.edit.replacement
        for change in draft.changes:
            if change.is_best and len(change.tokens) > 1:
                for token in change.tokens:
                    rivals.pop(token, None)
        return rivals

    def _find_near_words(self, key: str) -> dict[str, float]:
        """Known words within two edits, each with what its distance costs."""
        near: dict[str, float] = {}
        floors = np.array([-np.inf], np.float32)
        max_distance = 2 if len(key) >= _MIN_LENGTH_FOR_TWO_EDITS else 1
        for distance in range(1, max_distance + 1):
            _, found = self._lexicon.searcher.near(Strings.of([key]), distance, floors, 0.0, math.inf, _NEAR_WORDS)
            for word in self._lexicon.words(found.values):
                near.setdefault(word, _SECOND_EDIT_COST * (distance - 1))
        return near


def _cased_like(typed: str, word: str) -> str:
    if len(typed) > 1 and typed.isupper():
        return word.upper()
    return word.capitalize() if typed[0].isupper() else word


def _differences(context: Context, token: Token, rivals: dict[str, str]) -> dict[int, tuple[int, dict[str, int]]]:
    """By position in the context: the piece that stands there, and the piece of each rival that first differs there.

    One piece must tell what the rival is, so it has to be the rival's last, or the only one that differs.
    """
    slot = context.slot(token.start, token.end)
    standing = context.pieces[slot.first : slot.stop]
    differences: dict[int, tuple[int, dict[str, int]]] = {}
    for rival, written in rivals.items():
        pieces = context.pieces_at(slot, written)
        for index, (old, new) in enumerate(zip(standing, pieces, strict=False)):
            if old != new:
                if pieces[index + 1 :] in ((), standing[index + 1 :]):
                    differences.setdefault(slot.first + index, (old, {}))[1][rival] = new
                break
    return differences


def _question(pieces: Pieces, position: int, choices: list[int]) -> Question:
    """A long text is read in segments that overlap."""
    segment_start = position - position % _SEGMENT
    start = max(segment_start - _OVERLAP, 0)
    return Question(pieces[start : segment_start + _SEGMENT + _OVERLAP], position - start, choices)
