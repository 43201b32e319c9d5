"""The error model "slips": how often each short substring is typed as another (Brill and Moore 2000).

A rule is a pair (intended, typed) of up to four characters each. It may hold unchanged letters as context, and a space
for the edge of a word or the gap between two: ("m", "rn"), ("h", "hi"), (" th", " tb"), ("", "~"), (" ", "").

    P(typed | intended) = (count - DISCOUNT) / (chances + PRIOR_CHANCES)

`chances` is how often `intended` stood in a word that was mistyped. A word scores its likeliest series of rules.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ghmm import GhmmError
from ghmm.toolkit import MAX_RULE_LENGTH, Batch, Candidates, Mark, Slip, Strings, SubstringRules, align_letters

DISCOUNT = 0.9
PRIOR_CHANCES = 5.0

_MIN_COUNT = 1.5  # a rule that was seen once is not kept
_MAX_RULES = 100_000
_MIN_CONTEXT_RATIO = 1.2  # how many times likelier than without its context a rule must be, to be worth trying
_UNSEEN_EDIT = -13.0  # the log probability of a one-letter edit that no rule names
_MIN_LOG_PROB = -30.0  # a pair that scores less gets -inf

_Rule = tuple[str, str]  # (intended, typed)


class _Search(NamedTuple):
    """The budget of one search for candidates. Amounts are natural logs.

    Attributes:
        doubtful: Whether it is for the tokens that are unknown or rare, or for the others.
        max_words, limit: The most words in a candidate, and the most candidates for a token.
        max_context_gain: What its neighbours are expected to add to a candidate at most. Larger is slower.
        min_gain: What a candidate must add to the text's log probability under a bigram model.
    """

    doubtful: bool
    max_words: int
    limit: int
    max_context_gain: float
    min_gain: float


_SEARCHES = (
    _Search(doubtful=False, max_words=1, limit=8, max_context_gain=4.0, min_gain=2.0),
    _Search(doubtful=True, max_words=3, limit=16, max_context_gain=6.0, min_gain=-1.0),
)
_WORDS_FOR_CODE = 4
_BEAM_MARGIN, _BEAM_WIDTH = 8.0, 32


@dataclass
class SlipCounts:
    """What a `Slips` is estimated from.

    Attributes:
        rules: How often each (intended, typed) was seen.
        chances: How often each substring was intended in a mistyped word.
    """

    rules: Counter[_Rule] = field(default_factory=Counter)
    chances: Counter[str] = field(default_factory=Counter)

    @classmethod
    def of(cls, word_pairs: Mapping[tuple[str, str], float]) -> "SlipCounts":
        """The counts of (typed, intended) words, each with how often it occurred."""
        rules: dict[_Rule, float] = defaultdict(float)
        chances: dict[str, float] = defaultdict(float)
        alignments = _alignments(list(word_pairs))
        for ((_, intended), count), columns in zip(word_pairs.items(), alignments, strict=True):
            for rule in _rules_of(columns):
                rules[rule] += count
            for substring in _substrings(intended):
                chances[substring] += count
        return cls(Counter(rules), Counter(chances))

    def __add__(self, other: "SlipCounts") -> "SlipCounts":
        return SlipCounts(self.rules + other.rules, self.chances + other.chances)

    def __sub__(self, other: "SlipCounts") -> "SlipCounts":
        return SlipCounts(self.rules - other.rules, self.chances - other.chances)

    def settings(self) -> dict[str, Any]:
        """The keyword arguments that make a `Slips` of these counts."""
        repeated = [rule for rule, count in self.rules.items() if count >= _MIN_COUNT]
        kept = sorted(repeated, key=lambda rule: (-self.rules[rule], rule))[:_MAX_RULES]
        sides = Strings.of(side for rule in kept for side in rule)
        return {
            "offsets": sides.offsets,
            "letters": sides.values,
            "counts": np.array([self.rules[rule] for rule in kept], np.float32),
            "chances": np.array([self.chances[intended] for intended, _ in kept], np.float32),
        }


class Slips:
    """Substring slips that `tune` and `adapt` learn, such as "rn" for "m". It also proposes the words they explain.

    Args:
        offsets, letters: The sides of the rules as `Strings`: intended, typed, intended, typed, ...
        counts, chances: For each rule, how often it was seen and how often it could have been; shape (rules,).
        learned_from: A checksum of each labelled pair in the counts, so that tuning again counts none twice.
    """

    def __init__(
        self,
        offsets: ArrayLike = (0,),
        letters: ArrayLike = (),
        counts: ArrayLike = (),
        chances: ArrayLike = (),
        learned_from: ArrayLike = (),
    ) -> None:
        sides = Strings(offsets, letters)
        self._counts, self._chances = np.array(counts, np.float32), np.array(chances, np.float32)
        self.learned_from = np.array(learned_from, np.uint32).ravel()
        same_shape = self._counts.shape == self._chances.shape == (len(sides) / 2,)
        if not same_shape:
            raise GhmmError("each slip must have two sides, a count and a number of chances")
        if len(self._counts) > _MAX_RULES:
            raise GhmmError(f"there may be {_MAX_RULES:,} slips at most")
        in_range = (self._counts >= 1) & (self._chances >= 0) & np.isfinite(self._counts + self._chances)
        if not in_range.all():
            raise GhmmError("a slip's count must be 1 or more, and its chances 0 or more")
        texts = list(sides)
        self._rules = list(zip(texts[::2], texts[1::2], strict=True))
        self._probabilities = np.minimum((self._counts - DISCOUNT) / (self._chances + PRIOR_CHANCES), 1)
        self._useful = _useful_rules(self._rules, self._probabilities.tolist())
        intended, typed = sides.take(2 * self._useful), sides.take(2 * self._useful + 1)
        self._kernel = SubstringRules(intended, typed, np.log(self._probabilities[self._useful]), _UNSEEN_EDIT)

    def counts(self) -> SlipCounts:
        """The counts that it was made from, less the rules that were seen once."""
        rules = dict(zip(self._rules, self._counts.tolist(), strict=True))
        chances = dict(zip((intended for intended, _ in self._rules), self._chances.tolist(), strict=True))
        return SlipCounts(Counter(rules), Counter(chances))

    def learn_slips(
        self, folds: Sequence[Mapping[int | None, Mapping[tuple[str, str], float]]]
    ) -> tuple[dict[str, Any], list[dict[str, Any]]]:
        """The settings with the words of all `folds` counted too, and for each fold those without its words."""
        counted = set(self.learned_from.tolist())
        new_counts, old_counts = [], []
        for fold in folds:
            new_words, old_words = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
            for checksum, words in fold.items():
                if checksum in counted:
                    old_words.update(words)
                else:
                    new_words.update(words)
            new_counts.append(SlipCounts.of(new_words))
            old_counts.append(SlipCounts.of(old_words))
        total = sum(new_counts, self.counts())
        counted.update(checksum for fold in folds for checksum in fold if checksum is not None)
        without_fold = [(total - new - old).settings() for new, old in zip(new_counts, old_counts, strict=True)]
        return total.settings() | {"learned_from": np.array(sorted(counted), np.uint32)}, without_fold

    def slips(self) -> list[Slip]:
        """The rules in use, commonest first."""
        useful: list[int] = self._useful.tolist()
        found = (Slip(*self._rules[i], self._counts.item(i), self._probabilities.item(i)) for i in useful)
        return sorted(found, key=lambda slip: -slip.seen)

    def log_probs(self, typed: Iterable[str], intended: Iterable[str]) -> NDArray[np.float32]:
        """log P(typed | intended) of each pair."""
        return self._kernel.log_probs(typed, intended, _MIN_LOG_PROB)

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        """The known words that the rules turn into each token."""
        find = partial(self._kernel.search, batch.tables.lexicon.searcher, margin=_BEAM_MARGIN, width=_BEAM_WIDTH)
        for search in _SEARCHES:
            tokens = batch.select(doubtful=search.doubtful)
            if len(tokens.starts):
                floors = tokens.fitted - search.max_context_gain
                rows, phrases = find(tokens.letters, floors, max_words=search.max_words, limit=search.limit)
                yield Candidates(tokens.starts.take(rows), 1, phrases, search.min_gain)
        codes = np.flatnonzero(batch.marks & Mark.WORD_LIKE).astype(np.int32)  # such as "wa11"
        if len(codes):
            typed, floors = Strings.of(batch.tokens.keys[code] for code in codes.tolist()), batch.log_probs[codes]
            rows, phrases = find(typed, floors, max_words=1, limit=_WORDS_FOR_CODE)
            yield Candidates(codes.take(rows), 1, phrases, protected=True)


def _alignments(word_pairs: list[tuple[str, str]]) -> Iterator[list[_Rule]]:
    """The columns of each pair's alignment, with a space at either end.

    Edits that touch in the same way in several words make one column: "rn" for "m" is no sign of "r" for "m", or of
    an inserted "n".
    """
    aligned = [_runs(*pair) for pair in word_pairs]
    seen = Counter(_joined(run) for runs in aligned for run in runs if len(run) > 1)
    for runs in aligned:
        columns = []
        for run in runs:
            if len(run) > 1 and seen[_joined(run)] > 1:
                columns.append(_joined(run))
            else:
                columns.extend(run)
        yield columns


def _runs(typed: str, intended: str) -> list[list[_Rule]]:
    """The columns of the words' alignment, in lists: edits that touch share one, and a match has its own."""
    columns = [(meant, wrote) for wrote, meant in align_letters(typed, intended)]
    runs = []
    for is_edit, group in groupby([(" ", " "), *columns, (" ", " ")], key=lambda column: column[0] != column[1]):
        if is_edit:
            runs.append(list(group))
        else:
            runs.extend([column] for column in group)
    return runs


def _substrings(word: str) -> list[str]:
    """The intended side of each rule that could apply to a word; "" once for each gap."""
    padded = f" {word} "
    sizes = range(1, MAX_RULE_LENGTH + 1)
    return [""] * (len(word) + 1) + [padded[at : at + size] for size in sizes for at in range(len(padded) - size + 1)]


def _joined(columns: Iterable[_Rule]) -> _Rule:
    intended, typed = zip(*columns, strict=True)
    return "".join(intended), "".join(typed)


def _rules_of(columns: list[_Rule]) -> Iterator[_Rule]:
    """Every stretch of `columns` that holds an edit and is short enough for a rule."""
    for first in range(len(columns)):
        intended = typed = ""
        for meant, wrote in columns[first : first + MAX_RULE_LENGTH]:
            intended, typed = intended + meant, typed + wrote
            if intended != typed and max(len(intended), len(typed)) <= MAX_RULE_LENGTH:
                yield intended, typed


def _useful_rules(rules: list[_Rule], probabilities: list[float]) -> NDArray[np.int32]:
    """The indices of the rules that are clearly likelier than they would be with one letter of context less."""
    by_rule = dict(zip(rules, probabilities, strict=True))

    def with_less_context(intended: str, typed: str) -> float:
        left = by_rule.get((intended[1:], typed[1:]), 0) if intended[:1] == typed[:1] else 0
        right = by_rule.get((intended[:-1], typed[:-1]), 0) if intended[-1:] == typed[-1:] else 0
        return max(left, right)

    is_useful = [by_rule[rule] > _MIN_CONTEXT_RATIO * with_less_context(*rule) for rule in rules]
    return np.flatnonzero(is_useful).astype(np.int32)
