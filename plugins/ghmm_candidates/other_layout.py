"""Words typed while the keyboard was set to another script: `дфзещз` for `laptop`."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from ghmm import GhmmError
from ghmm.toolkit import Batch, Candidates, Lexicon, Mark, Rows, Status

# What the same 34 keys give on each layout, row by row.
KEYS = {
    "qwerty": "`qwertyuiop[]asdfghjkl;'zxcvbnm,./",
    "azerty": "²azertyuiop^$qsdfghjklmùwxcvbn,;:!",
    "qwertz": "^qwertzuiopü+asdfghjklöäyxcvbnm,.-",
    "йцукен": "ёйцукенгшщзхъфывапролджэячсмитьбю.",
}

_MAX_KEYS = 200
_LETTER_LOG_PROB = -3.3  # of each letter of a word that was meant in the other script
_MIN_LETTERS = 3
_MIN_SHARE = 0.6  # of a text's letters in the other script that must make words
_LOG_RATE = -5.0  # how often a word is typed on the wrong layout
_DECISIVE_WEIGHT = 80.0  # the other features know only slips of a letter or two, and would bury the whole word


class OtherLayout:
    """Proposes what the same keys give on the intended layout, where that makes words of most of a text's other script.

    The words must also be likelier than chance: sum(log P(word)) > -3.3 * letters.

    Args:
        typed, intended: Names from `KEYS`, or two strings that list what the same keys give on each layout.
        keep: Real words of the other script that happen to spell a word too; `real_words` finds them.
    """

    def __init__(self, typed: str = "йцукен", intended: str = "qwerty", keep: Sequence[str] = ()) -> None:
        typed, intended = KEYS.get(typed, typed), KEYS.get(intended, intended)
        letters = "".join(key for key in typed if key.isalpha() and key not in intended)
        if len(typed) != len(intended) or len(typed) > _MAX_KEYS or not letters:
            raise GhmmError(f"give two layouts of different scripts, from {', '.join(KEYS)}, or as their keys")
        pairs = zip(typed, intended, strict=True)
        signs = "".join(key for key, meant in pairs if meant.isalpha() and not key.isalpha())
        self._table = str.maketrans(typed, intended)
        self._has_letter = re.compile(f"[{letters}{letters.upper()}]").search
        self._is_word = re.compile(f"[{letters}{re.escape(signs)}]+").fullmatch
        self._trailing_signs = re.compile(f"[{re.escape(signs)}]{{0,3}}" if signs else "").match
        self._keep = frozenset(keep)
        self.weights = {"from:layout": _DECISIVE_WEIGHT}

    def real_words(self, lexicon: Lexicon, log_probs: Mapping[str, float]) -> list[str]:
        """The setting `keep`, from the `log_probs` of the other script's words: those likelier meant than mistyped."""
        words = [word for word in log_probs if self._is_word(word)]
        ids = lexicon.ids(word.translate(self._table) for word in words).tolist()
        return [
            word
            for word, found in zip(words, ids, strict=True)
            if _is_known(lexicon, found) and log_probs[word] > lexicon.log_probs[found] + _LOG_RATE
        ]

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        tokens = batch.tokens
        if not self._has_letter("".join(tokens.texts)):
            return
        found: dict[int, int] = {}
        for text, (first, stop) in zip(tokens.texts, pairwise(tokens.text_offsets.tolist()), strict=True):
            if self._has_letter(text):
                found |= self._words_of_text(batch, text, range(first, stop))
        if found:
            starts, words = np.array([list(found), list(found.values())], np.int32)
            yield Candidates(starts, 1, Rows.singles(words), protected=True)

    def _words_of_text(self, batch: Batch, text: str, indices: range) -> dict[int, int]:
        """The id of the word that each token stands for; none unless the text as a whole says so."""
        lexicon, keys = batch.tables.lexicon, batch.tokens.keys
        words, all_letters = {}, 0
        for token in indices:
            key = keys[token]
            if not batch.marks[token] & (Mark.WORD_LIKE | Mark.EDITABLE) or not self._is_word(key):
                continue
            all_letters += len(key)
            # A sign after the word may be its last letter, or punctuation.
            signs = self._trailing_signs(text, batch.tokens.ends[token])
            endings = [signs[0][:length] for length in range(len(signs[0]) + 1)] if signs else [""]
            ids = lexicon.ids((key + ending).translate(self._table) for ending in reversed(endings)).tolist()
            word = next((found for found in ids if _is_known(lexicon, found)), None)
            if word is not None and not batch.status[token] & Status.KNOWN:
                words[token] = word
        letters = sum(len(keys[token]) for token in words)
        # A word that is real in both scripts follows the others.
        sure = {token: word for token, word in words.items() if keys[token] not in self._keep}
        log_odds = sum(lexicon.log_probs[word] - _LETTER_LOG_PROB * len(keys[token]) for token, word in sure.items())
        is_long_enough = sum(len(keys[token]) for token in sure) >= _MIN_LETTERS
        return words if is_long_enough and letters >= _MIN_SHARE * all_letters and log_odds > 0 else {}


def _is_known(lexicon: Lexicon, word: int) -> bool:
    return word >= 0 and lexicon.status[word] & (Status.KNOWN | Status.BARRED) == Status.KNOWN
