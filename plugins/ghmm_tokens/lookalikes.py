"""Words in which a character stands for a letter that it looks like: "g0od", "wiII", "lt"."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from ghmm.toolkit import Batch, Candidates, Lexicon, Mark, Rows, Status, Tables
from ghmm_tokens.readings import readings

_COMMON = -9.0  # the unigram log probability from which a word may replace a code or a known word
_USUAL = -12.0  # and that from which its first letter is looked for; lower makes the first text slower
_MIN_ODDS = 2.0  # how much likelier than a known word it must then be, as a natural log
_SUSPECT_MARKS = Mark.MIXED | Mark.WORD_LIKE | Mark.INNER_CAPITAL | Mark.UPPER
# Other digits, and these inside a code, are far more often meant: "pixel5", "l10n".
_CODE_THAT_MAY_BE_A_WORD = re.compile(r"[^\W\d]+(?:0|1|00|11)|[01][^\W\d]+")


class Lookalikes:
    """Proposes the known words that a token spells when the text rule `lookalikes` is applied to it.

    It reads tokens with a digit, a stray mark or capitals inside, and those that begin with a look-alike letter.

    Args:
        shortest_code: The fewest characters in a code that may be read as a word. 2 reads "t0" and "1t", which suits
            prose; in queries those are model names and sizes.
    """

    def __init__(self, shortest_code: int = 2) -> None:
        if type(shortest_code) is not int or shortest_code < 1:
            raise ValueError(f"shortest_code must be a whole number, 1 or more, not {shortest_code!r}")
        self._shortest_code = shortest_code
        self._misread_starts: frozenset[str] | None = None
        self.weights = {"from:lookalikes": 9.0, "from:lookalikes@real-word": -4.0}

    def bind(self, tables: Tables) -> None:
        self._lexicon = tables.lexicon

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        tokens, lookalikes = batch.tokens, batch.tokens.rules.lookalikes
        if self._misread_starts is None:  # the rules come with the tokens
            self._misread_starts = _misread_starts(self._lexicon, lookalikes)
        suspects = (batch.marks & _SUSPECT_MARKS).nonzero()[0].tolist()
        if not self._misread_starts.isdisjoint(tokens.keys):
            suspects = sorted({*suspects, *(i for i, key in enumerate(tokens.keys) if key in self._misread_starts)})
        found = [(token, word) for token in suspects for word in self._words_of(batch, token)]
        if found:
            starts, words = np.array(found, np.int32).T.copy()
            yield Candidates(starts, 1, Rows.singles(words), protected=True)

    def _words_of(self, batch: Batch, token: int) -> list[int]:
        """The ids of the words to propose for a token."""
        marks, is_known = batch.marks.item(token), batch.status.item(token) & Status.KNOWN
        if marks & Mark.UPPER and is_known:
            return []
        typed, rules = batch.tokens.typed(token), batch.tokens.rules
        min_log_prob = max(_COMMON, batch.log_probs.item(token) + _MIN_ODDS) if is_known else -np.inf
        if marks & Mark.WORD_LIKE:
            is_label = typed[0].isupper() and not (marks & Mark.OPENS and typed[1:].islower())  # "N0", "A11"
            if is_label or len(typed) < self._shortest_code or not _CODE_THAT_MAY_BE_A_WORD.fullmatch(typed):
                return []
            min_log_prob = max(min_log_prob, _COMMON)
        lexicon = self._lexicon
        return [
            word
            for word in lexicon.ids(readings(typed, rules)).tolist()
            if word >= 0 and lexicon.status[word] & Status.KNOWN and lexicon.log_probs[word] >= min_log_prob
        ]


def _misread_starts(lexicon: Lexicon, lookalikes: Mapping[str, str]) -> frozenset[str]:
    """The keys of usual words whose first letter is replaced by a letter that looks like it, such as "lt"."""
    words = lexicon.words(np.flatnonzero(lexicon.log_probs >= _USUAL))
    return frozenset(
        typed.lower() + word[1:]
        for typed, letters in lookalikes.items()
        for word in (words if typed.isalpha() else ())
        if word[0] in letters.lower()
    )
