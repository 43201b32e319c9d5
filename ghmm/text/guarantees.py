"""The changes that are never made, whatever the weights say. docs/guarantees.md states them for users."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress

import regex

from ghmm.kernels import edits
from ghmm.kernels.rows import Strings
from ghmm.text.hyphens import HYPHENS
from ghmm.text.rules import TextRules

REASONS = {
    "separators": "A separator between words survives.",
    "numbers": "A number keeps its digits.",
    "word-parts": "No word, syllable or word part of its own vanishes.",
    "clipped-words": "A clipped or stuttered word is left alone.",
}
CONTEXT = 12  # the characters on either side of a change that are looked at

_NUMBER = regex.compile(r"\d+")
_SIGN = regex.compile(r"(?!')[\p{P}\p{S}]")
_LETTERS = regex.compile(r"[\p{L}\p{M}']+")
_SYLLABLE = regex.compile(r"[\p{Hangul}\p{Han}\p{Hiragana}\p{Katakana}]")
_ENDS_CLIPPED = regex.compile(rf"['’](?!\p{{L}})|\.\.\.|…|[{HYPHENS}–—]++(?![\p{{L}}\p{{N}}])")
_BEGINS_CLIPPED = regex.compile(r"(?<![\p{L}\p{N}])['’‘]$")
_NEXT_PART = regex.compile(rf"[{HYPHENS}](\p{{L}}+)")
_SHORTEST_PART = 2  # letters; one letter too many is the commonest of typos
_SHORTEST_PLAIN_WORD = 4  # letters; nearly any shorter string is known as a name or an abbreviation
_EVERYDAY_LOG_PROB = -10.5  # so a shorter one counts as a word only if it is this common
_DISTANCE = edits.DIFFERENCE_COLUMNS.index("distance")


@dataclass(frozen=True, slots=True)
class Change:
    """Some tokens and the words proposed for them, both in lower case.

    Attributes:
        gaps: What is written between the tokens.
        before, after: Up to `CONTEXT` characters on either side.
    """

    typed: Sequence[str]
    words: Sequence[str]
    gaps: Sequence[str] = ()
    before: str = ""
    after: str = ""


class Guarantees:
    """Those that `rules` name.

    Args:
        log_prob: The unigram log probability of a known word; None for any other.
        is_prefix, is_suffix: Whether a longer word in ordinary use begins, or ends, with a string.
    """

    def __init__(
        self,
        rules: TextRules,
        *,
        log_prob: Callable[[str], float | None],
        is_prefix: Callable[[str], bool],
        is_suffix: Callable[[str], bool],
    ) -> None:
        self._rules, self._log_prob, self._is_prefix, self._is_suffix = rules, log_prob, is_prefix, is_suffix
        tests = {
            "separators": self._loses_separator,
            "numbers": self._loses_number,
            "word-parts": self._loses_part,
            "clipped-words": self._alters_clipped_word,
        }
        self._tests = [(name, test) for name, test in tests.items() if name in rules.guarantees]

    def broken_by(self, change: Change) -> list[str]:
        """The names of the guarantees that a change would break."""
        return [name for name, is_broken in self._tests if is_broken(change)]

    def _loses_separator(self, change: Change) -> bool:
        if any(gap.count(" ") > 1 for gap in change.gaps):  # the space between columns
            return True
        typed, given = "".join(change.typed), "".join(change.words)
        if typed.isalpha():
            return False
        is_other_layout = set(filter(str.isalpha, typed)).isdisjoint(given)
        keys = self._rules.layout_signs if is_other_layout else ""
        lost = any(typed.count(sign) > given.count(sign) for sign in _SIGN.findall(typed) if sign not in keys)
        return lost and not self._mends_one_word(change)

    def _loses_number(self, change: Change) -> bool:
        typed = " ".join(change.typed)
        if typed.isalpha() or _NUMBER.findall(typed) == _NUMBER.findall(" ".join(change.words)):
            return False
        return not self._mends_one_word(change)

    def _mends_one_word(self, change: Change) -> bool:
        """Whether the digits and signs of a token are damage inside one word: "hosp1tal", "docu~ment".

        The change must give one known word, and the letters around them must not all be words of their own, as they
        are in "mode1" and "note|book". At the token's edge, or beside a word ("iphone5s"), each must become a letter
        and nothing else may change; only a sign inside may still be dropped.
        """
        if len(change.typed) > 1 or len(change.words) > 1 or self._log_prob(change.words[0]) is None:
            return False
        (typed,), (word,) = change.typed, change.words
        parts = _LETTERS.findall(typed)
        shortest = _SHORTEST_PART if len(parts) > 1 else _SHORTEST_PART + 1
        are_words = [len(part) >= shortest and self._is_word(part) for part in parts]
        if all(are_words):
            return False
        has_plain_word = any(len(part) >= _SHORTEST_PLAIN_WORD for part in compress(parts, are_words))
        if typed.startswith(parts[0]) and typed.endswith(parts[-1]) and not has_plain_word:
            return True
        pattern = ""
        for place, character in enumerate(typed):
            if _LETTERS.match(character):
                pattern += character
            else:
                may_go = 0 < place < len(typed) - 1 and not character.isdigit()
                pattern += ".?" if may_go else "."
        return regex.fullmatch(pattern, word) is not None

    def _is_word(self, letters: str) -> bool:
        log_prob = self._log_prob(letters)
        return log_prob is not None and (len(letters) >= _SHORTEST_PLAIN_WORD or log_prob > _EVERYDAY_LOG_PROB)

    def _alters_clipped_word(self, change: Change) -> bool:
        """The word before a dash, an ellipsis or an apostrophe may be the start of a longer one.

        Likewise the word after an apostrophe may be the end of one ("'bout"), and "wh" in "wh-what" is a stutter.
        """
        last = change.typed[-1]
        begins_clipped = _BEGINS_CLIPPED.search(change.before) is not None
        if begins_clipped and change.after.startswith(("'", "’")):  # it is merely quoted
            return False
        if (next_part := _NEXT_PART.match(change.after)) and self._rules.fold(next_part[1]).startswith(last):
            return True
        if _ENDS_CLIPPED.match(change.after) and self._is_prefix(last):
            return True
        return begins_clipped and self._is_suffix(change.typed[0])

    def _loses_part(self, change: Change) -> bool:
        """Whether the words are the typed letters without a part or, if that is a word, as near to them as can be."""
        typed, given = "".join(change.typed), "".join(change.words)
        if not typed.isascii() and len(_SYLLABLE.findall(given)) < len(_SYLLABLE.findall(typed)):
            return True
        if len(given) >= len(typed):
            return False
        cuts = list(_cuts(change, shortened=len(typed) - len(given)))
        if any(rest == given for _, rest in cuts):
            return True
        rests = [rest for part, rest in cuts if part in change.typed or self._is_word(part)]
        if not rests:
            return False
        compared = edits.compare(Strings.of([typed, *rests]), Strings.of([given] * (1 + len(rests))))
        direct, *from_rests = compared[:, _DISTANCE].tolist()
        # The edits that it takes to drop the part first, and then to turn the rest into the words.
        by_dropping = (len(typed) - len(rest) + distance for rest, distance in zip(rests, from_rests, strict=True))
        return any(count <= direct for count in by_dropping)


def _cuts(change: Change, *, shortened: int) -> Iterator[tuple[str, str]]:
    """Each part that the change may drop, with the letters that are left: a token, or letters at either end.

    Those are two at least, or one beside a hyphen, as the "u" of "bulbsu-bent" is. A mere repeat is no part.
    """
    tokens = list(change.typed)
    if len(tokens) > 1:
        for place, token in enumerate(tokens):
            yield token, "".join(tokens[:place] + tokens[place + 1 :])
    letters = "".join(tokens)
    for length in range(1, shortened + 1):
        front, back = letters[:length], letters[-length:]
        is_long = length >= _SHORTEST_PART
        if (is_long or change.before.endswith(tuple(HYPHENS))) and not _repeats(front, letters[length:]):
            yield front, letters[length:]
        if (is_long or change.after.startswith(tuple(HYPHENS))) and not _repeats(back[::-1], letters[:-length][::-1]):
            yield back, letters[:-length]


def _repeats(part: str, following: str) -> bool:
    return following.startswith(part) or set(part) == set(following[:1])
