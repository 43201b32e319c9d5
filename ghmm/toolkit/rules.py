"""Scores typos by rules that rewrite up to two letters, adjusted for the letters on either side."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ghmm.kernels.edits import RuleScorer
from ghmm.kernels.rows import Strings
from ghmm.kernels.scores import ScoreTable
from ghmm.lm.letter_ngrams import SEPARATOR
from ghmm.support.arrays import Floats, require_scores


class Rule(NamedTuple):
    """`intended` is typed as `typed`; either has 0 to 2 letters, and they begin and end differently.

    Without context, a rule's score is a log probability. With the intended letter to its `left`, its `right` or both
    (`EDGE` at the end of a word), the score is added to that of the plain rule.
    """

    intended: str
    typed: str
    left: str = ""
    right: str = ""


class Fallbacks(NamedTuple):
    """The log probabilities of the single edits that no rule names.

    `stretch` is that of typing a letter again after typing it twice.
    """

    substitute: float = -12.0
    insert: float = -12.0
    delete: float = -8.0
    swap: float = -9.0
    stretch: float = -1.0


class EditRules:
    """An error model: the score of the likeliest series of rules from an intended word to a typed one.

    The arguments are the arrays that `pack` gives, so they can be saved as a component's settings.
    """

    def __init__(self, offsets: Any, letters: Any, scores: Any, fallbacks: Iterable[float] = ()) -> None:
        self._keys = Strings(offsets, letters)
        self._scores = np.array(scores, np.float32)
        self.fallbacks = Fallbacks(*fallbacks)
        require_scores([*self.fallbacks, np.abs(self._scores).max(initial=0)], "the scores of edit rules")
        self._scorer = RuleScorer(ScoreTable.build(self._keys, self._scores, 3), *self.fallbacks)

    @staticmethod
    def pack(rules: Mapping[Rule, float], fallbacks: Iterable[float] = ()) -> dict[str, Any]:
        """The keyword arguments that make an `EditRules` of these rules."""
        keys = Strings.of(SEPARATOR.join(rule[: 4 if rule.right else 3 if rule.left else 2]) for rule in rules)
        letters = keys.values.astype(np.min_scalar_type(keys.values.max(initial=0)))
        scores = np.array(list(rules.values()), np.float32)
        return {"offsets": keys.offsets, "letters": letters, "scores": scores, "fallbacks": list(fallbacks)}

    @property
    def rules(self) -> dict[Rule, float]:
        """Each rule's score."""
        return {
            Rule(*key.split(SEPARATOR)): score for key, score in zip(self._keys, self._scores.tolist(), strict=True)
        }

    def log_probs(self, typed: Iterable[str], intended: Iterable[str]) -> Floats:
        """The log probability of each pair."""
        return self._scorer.log_probs(typed, intended)

    def log_prob(self, typed: str, intended: str) -> float:
        """The log probability of one pair."""
        return float(self.log_probs([typed], [intended])[0])
