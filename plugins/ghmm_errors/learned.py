"""Edit probabilities learned from pairs of a misspelling and its word."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any

from ghmm.toolkit import EDGE, EditRules, Fallbacks, Rule, Tables, align_letters

_PRIOR = 2.0  # pseudo-counts that hold a context's adjustment near 0
_MIN_ADJUSTMENT = 0.25  # smaller ones are dropped to keep the table small
_MIN_COUNT_OF_WIDE_RULE = 4

_Step = tuple[int, int, str]  # intended[start:end] was typed as the string


class LearnedEdits(EditRules):
    """Rules of up to two letters, each adjusted for the letter on its left, on its right, and both.

    log P(rule) = log(count / chances) + an adjustment for each context, where `chances` is how often the intended
    letters stood in a misspelled word. With no settings it has no rules, and all edits of one kind score alike.
    """

    def __init__(self, **packed: Any) -> None:
        super().__init__(**(packed or self.pack({})))

    def fit(self, tables: Tables | None, pairs: Sequence[tuple[str, str]]) -> dict[str, Any]:
        """The settings that (typed, intended) words teach. Pairs too far apart to be typos are passed over."""
        seen: Counter[Rule] = Counter()
        words: Counter[str] = Counter()
        for typed, intended in pairs:
            steps = _single_edits(typed, intended)
            if 0 < len(steps) <= min(4, len(intended) // 2 + 1):
                words[intended] += 1
                padded = EDGE + intended + EDGE
                for start, end, wrote in _with_joined(steps):
                    seen[Rule(intended[start:end], wrote, padded[start], padded[end + 1])] += 1
        chances = _chances(words)
        gaps = sum(chances[""].values()) or 1
        unseen = min(math.log(0.5 / gaps), -9.0)  # as if an insertion had been seen half a time
        fallbacks = Fallbacks(substitute=unseen + 1, insert=unseen, delete=unseen + 4, swap=unseen + 3)
        return self.pack(dict(_estimate(seen, chances)), fallbacks)


def _single_edits(typed: str, intended: str) -> list[_Step]:
    steps, start = [], 0
    for wrote, meant in align_letters(typed, intended, swaps=True):
        if wrote != meant:
            steps.append((start, start + len(meant), wrote))
        start += len(meant)
    return steps


def _with_joined(steps: list[_Step]) -> Iterator[_Step]:
    """The steps, and each two that touch as one ("ph" typed as "f")."""
    yield from steps
    for (start, middle, first), (second_start, end, second) in pairwise(steps):
        if middle == second_start and end - start <= 2 and len(first + second) <= 2:
            yield start, end, first + second


def _chances(words: Counter[str]) -> dict[str, Counter[tuple[str, str]]]:
    """How often each run of up to two letters stood between each two letters."""
    chances: dict[str, Counter[tuple[str, str]]] = defaultdict(Counter)
    for word, count in words.items():
        padded = EDGE + word + EDGE
        for length in range(3):
            for start in range(len(word) - length + 1):
                chances[word[start : start + length]][padded[start], padded[start + length + 1]] += count
    return chances


def _estimate(seen: Counter[Rule], chances: dict[str, Counter[tuple[str, str]]]) -> Iterator[tuple[Rule, float]]:
    """Each adjustment is the smoothed log ratio of what was seen to what the coarser terms expect."""
    for (intended, typed), group in groupby(sorted(seen), key=lambda rule: (rule.intended, rule.typed)):
        counts = {(rule.left, rule.right): seen[rule] for rule in group}
        is_single = max(len(intended), len(typed)) == 1 or intended == typed[::-1]
        if not is_single and sum(counts.values()) < _MIN_COUNT_OF_WIDE_RULE:
            continue
        rate = sum(counts.values()) / (chances[intended].total() + 10)
        yield Rule(intended, typed), math.log(rate)
        expected = {context: rate * count for context, count in chances[intended].items()}
        for uses_left, uses_right in ((True, False), (False, True), (True, True)):
            sides = {
                (left, right): (left if uses_left else "", right if uses_right else "") for left, right in expected
            }
            observed: dict[tuple[str, str], float] = defaultdict(lambda: _PRIOR)
            predicted: dict[tuple[str, str], float] = defaultdict(lambda: _PRIOR)
            for context, side in sides.items():
                observed[side] += counts.get(context, 0)
                predicted[side] += expected[context]
            ratios = {side: observed[side] / predicted[side] for side in observed}
            ratios = {side: ratio for side, ratio in ratios.items() if abs(math.log(ratio)) > _MIN_ADJUSTMENT}
            yield from ((Rule(intended, typed, *side), math.log(ratio)) for side, ratio in ratios.items())
            expected = {context: count * ratios.get(sides[context], 1) for context, count in expected.items()}
