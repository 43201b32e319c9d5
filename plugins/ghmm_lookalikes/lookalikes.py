"""Words in which a character stands for a letter that it looks like: "g0od", "wiII", "lt"."""

import re
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from ghmm.toolkit import Batch, Candidates, Mark, Rows, Status, Tables, TextRules
from ghmm_lookalikes.readings import readings

_CACHED_TOKENS = 20_000
_COMMON = -9.0  # the unigram log probability from which a word may replace a code or a known word
_MIN_ODDS = 2.0  # how much likelier than a known word it must then be, as a natural log
_SUSPECT_MARKS = Mark.MIXED | Mark.WORD_LIKE | Mark.INNER_CAPITAL | Mark.UPPER
_MARKS_THAT_MATTER = Mark.WORD_LIKE | Mark.UPPER | Mark.OPENS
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
        self._rules = TextRules()
        self._with_lookalike_initial = re.compile("(?!)").findall  # in keys with a space before each
        self._words = lru_cache(_CACHED_TOKENS)(self._known_readings)
        self._may_be_misread = lru_cache(_CACHED_TOKENS)(self._has_misread_initial)
        self.weights = {"from:lookalikes": 9.0, "from:lookalikes@real-word": -4.0}

    def bind(self, tables: Tables) -> None:
        self._lexicon = tables.lexicon

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        tokens, rules = batch.tokens, batch.tokens.rules
        if self._rules is not rules:  # they come with the tokens
            initials = "".join(rules.fold(typed) for typed in rules.lookalikes if typed.isalpha())
            self._with_lookalike_initial = re.compile(f" ([{initials}][^ ]*)" if initials else "(?!)").findall
            self._rules = rules
        suspects = (batch.marks & _SUSPECT_MARKS).nonzero()[0].tolist() if batch.any_marks & _SUSPECT_MARKS else []
        if misread := set(filter(self._may_be_misread, self._with_lookalike_initial(" " + " ".join(tokens.keys)))):
            suspects = sorted({*suspects, *(token for token, key in enumerate(tokens.keys) if key in misread)})
        found = [
            (token, word)
            for token in suspects
            for word in self._words(tokens.typed(token), batch.marks.item(token) & _MARKS_THAT_MATTER)
        ]
        if found:
            starts, words = np.array(found, np.int32).T.copy()
            yield Candidates(starts, 1, Rows.singles(words), protected=True)

    def _has_misread_initial(self, key: str) -> bool:
        """Whether a key is a known word if its first letter, small or capital, is a look-alike of another."""
        rules = self._rules
        resembled = rules.lookalikes.get(key[0], "") + rules.lookalikes.get(rules.title(key[0]), "")
        return any(letter + key[1:] in self._lexicon for letter in set(rules.fold(resembled)) - {key[0]})

    def _known_readings(self, typed: str, marks: int) -> list[int]:
        """The ids of the words to propose for a token, which is in its typed case."""
        lexicon, rules = self._lexicon, self._rules
        if rules.lookalikes.keys().isdisjoint(typed):
            return []
        min_log_prob = -np.inf
        if marks & Mark.WORD_LIKE:
            is_label = typed[0].isupper() and not (marks & Mark.OPENS and typed[1:].islower())  # "N0", "A11"
            if is_label or len(typed) < self._shortest_code or not _CODE_THAT_MAY_BE_A_WORD.fullmatch(typed):
                return []
            min_log_prob = _COMMON
        own, *words = lexicon.ids([rules.fold(typed), *readings(typed, rules)]).tolist()
        if own >= 0 and lexicon.status[own] & Status.KNOWN:
            min_log_prob = np.inf if marks & Mark.UPPER else max(_COMMON, lexicon.log_probs[own] + _MIN_ODDS)
        return [
            word
            for word in words
            if word >= 0 and lexicon.status[word] & Status.KNOWN and lexicon.log_probs[word] >= min_log_prob
        ]
