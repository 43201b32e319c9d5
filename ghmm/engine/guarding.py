"""Holds the states of every generator to the model's guarantees."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ghmm.lattice.states import States
from ghmm.lm.lexicon import Lexicon, Status
from ghmm.lm.prefixes import is_prefix, is_suffix
from ghmm.support.arrays import Ints
from ghmm.text.guarantees import CONTEXT, Change, Guarantees
from ghmm.text.marks import Mark
from ghmm.text.rules import TextRules

_NOT_PLAIN = Mark.MIXED | Mark.WORD_LIKE | Mark.NUMBERED | Mark.HYPHENATED
_NOT_PLAIN |= Mark.AFTER_PUNCTUATION | Mark.BEFORE_PUNCTUATION
_CLIPPED_LOG_PROB = -15.0  # nearly every short string begins some word that is rarer than this
_FIRST_SYLLABIC = "\u1100"  # no script before it in Unicode writes a syllable as one character


class Guard:
    """The guarantees of a model's `rules`, as a test of states."""

    def __init__(self, rules: TextRules, lexicon: Lexicon) -> None:
        self.guarantees = Guarantees(
            rules,
            log_prob=partial(_log_prob, lexicon),
            is_prefix=partial(is_prefix, lexicon, min_log_prob=_CLIPPED_LOG_PROB),
            is_suffix=partial(is_suffix, lexicon, min_log_prob=_CLIPPED_LOG_PROB),
        )
        self._is_needed = bool(rules.guarantees)
        # With more growth than this, the change of one plain word cannot break a guarantee.
        self._suspect_growth = -1 if max(lexicon.alphabet, default="") >= _FIRST_SYLLABIC else -2

    def allowed(self, changes: States, chosen: Ints) -> Ints:
        """Those of the indices `chosen` whose changes break no guarantee."""
        forbidden = self.forbidden(changes, chosen)
        return chosen[~np.isin(chosen, forbidden)] if forbidden else chosen

    def forbidden(self, changes: States, chosen: Ints | Sequence[int]) -> list[int]:
        """Those of the indices `chosen` whose changes break a guarantee."""
        if not self._is_needed or not len(chosen):
            return []
        indices = np.asarray(chosen, np.int32)
        some = changes.take(indices)
        return [indices.item(place) for place in self._suspects(some) if self.broken_by(some, place)]

    def _suspects(self, changes: States) -> list[int]:
        """A quick test. No other change can break a guarantee."""
        batch = changes.batch
        growths = (changes.letters.lengths - changes.typed_letters.lengths).tolist()
        has_columns = "  " in "".join(batch.tokens.texts)
        suspects = []
        for state, (first, span, growth) in enumerate(
            zip(changes.starts.tolist(), changes.spans.tolist(), growths, strict=True)
        ):
            is_plain = not (batch.marks.item(first) | batch.marks.item(first + span - 1)) & _NOT_PLAIN
            may_lose_gap_or_word = span > 1 and (has_columns or growth < 0)
            if growth <= self._suspect_growth or may_lose_gap_or_word or not is_plain:
                suspects.append(state)
        return suspects

    def broken_by(self, changes: States, state: int) -> list[str]:
        """The names of the guarantees that the change with this index would break."""
        tokens = changes.batch.tokens
        first = changes.starts.item(state)
        last = first + changes.spans.item(state) - 1
        text, start, end = tokens.text_of(first), tokens.starts[first], tokens.ends[last]
        change = Change(
            typed=tokens.keys[first : last + 1],
            words=changes.texts[state].split(" "),
            gaps=[text[tokens.ends[token] : tokens.starts[token + 1]] for token in range(first, last)],
            before=text[max(start - CONTEXT, 0) : start],
            after=text[end : end + CONTEXT],
        )
        return self.guarantees.broken_by(change)


def _log_prob(lexicon: Lexicon, word: str) -> float | None:
    (found,) = lexicon.ids([word])
    return float(lexicon.log_probs[found]) if found >= 0 and lexicon.status[found] & Status.KNOWN else None
