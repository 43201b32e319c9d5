"""A letter n-gram model, which gives a probability to words that no list holds."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from numbers import Real

import numpy as np

from ghmm.kernels.rows import Strings
from ghmm.kernels.scores import LetterScorer, ScoreTable
from ghmm.support.arrays import Floats, Uints, require_array, require_scores
from ghmm.support.checks import require
from ghmm.support.lazy import lazy

EDGE = "\x01"  # stands before the first letter of a word and after the last
SEPARATOR = "\x02"  # divides the parts of a key in a score table

_ORDER = 5
_MIN_COUNT = 3  # rarer n-grams of three letters or more add size, and little else
_UNSEEN_LETTER = -12.0


@dataclass(frozen=True, eq=False)
class SpellingModel:
    """Witten-Bell smoothed letter n-grams in back-off form.

    P(letter | history) = (count(history, letter) + T * P(letter | shorter history)) / (count(history) + T), where T is
    the number of distinct letters seen after the history.

    Attributes:
        slots: A hash table from `history + letter` to its log probability, and from `history + SEPARATOR` to the log
            back-off weight.
        order: The most letters in an n-gram.
    """

    slots: Uints
    order: int

    @classmethod
    def fit(cls, words: Iterable[str]) -> "SpellingModel":
        """Counts each word once: unknown words look like rare words, not like running text."""
        counts = _count_grams(words)
        totals: Counter[str] = Counter()
        distinct: Counter[str] = Counter()
        for gram, count in counts.items():
            totals[gram[:-1]] += count
            distinct[gram[:-1]] += 1
        probs = {"": math.exp(_UNSEEN_LETTER)}
        # By history: the probability that its listed n-grams leave, at this order and at the one below.
        unlisted: dict[str, float] = defaultdict(lambda: 1.0)
        unlisted_below: dict[str, float] = defaultdict(lambda: 1.0)
        for gram in sorted(counts, key=len):
            if len(gram) < 3 or counts[gram] >= _MIN_COUNT:
                history, lower = gram[:-1], probs[gram[1:]]
                probs[gram] = (counts[gram] + distinct[history] * lower) / (totals[history] + distinct[history])
                unlisted[history] -= probs[gram]
                unlisted_below[history] -= lower
        for history in unlisted:
            probs[history + SEPARATOR] = max(unlisted[history], 1e-9) / max(unlisted_below[history], 1e-9)
        del probs[""]
        probs.pop(SEPARATOR, None)
        table = ScoreTable.build(Strings.of(probs), np.log(list(probs.values())).astype(np.float32), 1.5)
        return cls(table.slots, _ORDER)

    @lazy
    def scorer(self) -> LetterScorer:
        return LetterScorer(ScoreTable(self.slots), self.order, _UNSEEN_LETTER)

    def log_probs(self, words: Iterable[str]) -> Floats:
        """The log probability of each spelling."""
        return self.scorer.log_probs(Strings.of(words))

    def check(self) -> None:
        """Raises a GhmmError unless the kernel can safely read this model."""
        require(type(self.order) is int and 1 <= self.order <= 10, "the letter model's order is out of range")
        require_array(self.slots, "the letter model", np.uint32, None, 2)
        require_free_slots(self.slots[:, 0], "the letter model")
        require_scores(self.slots[:, 1].view(np.float32), "the letter model's scores")


def require_numbers(values: Collection[object], name: str) -> None:
    """Like `require_scores`, for lone numbers: numpy would also take lists and arrays in their place."""
    require(all(isinstance(value, Real) for value in values), f"{name} must be numbers")
    require_scores(list(values), name)


def require_free_slots(slots: Uints, name: str) -> None:
    """A search of an open hash table ends only at an empty slot, so these must be frequent."""
    free = np.flatnonzero(slots == 0)
    require(len(free) and np.diff(free, append=free[0] + len(slots)).max() <= 10_000, f"{name} has too few free slots")


def _count_grams(words: Iterable[str]) -> Counter[str]:
    padded_words = (EDGE + word + EDGE for word in words)
    longest = Counter(
        padded[end - _ORDER : end] if end > _ORDER else padded[:end]
        for padded in padded_words
        for end in range(2, len(padded) + 1)
    )
    counts: Counter[str] = Counter()
    for gram, count in longest.items():
        for start in range(len(gram)):
            ending = gram[start:]
            counts[ending] = counts.get(ending, 0) + count
    return counts
