"""Misspellings by sound: "pżycisk" for "przycisk", "τειρεί" for "τηρεί"."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import EDGE, EditRules, Fallbacks, Lexicon, Rule, Tables
from ghmm_languages.orthography.accents import AccentErrors
from ghmm_languages.orthography.alike import AlikeLetters

_SAME_SOUND = -3.0  # the log probability of one spelling for another
_OTHER_EDIT = -60.0
_MAX_TABLE_LENGTH, _MAX_GROUP = 2_000, 12
_WORDS_FOR_LETTERS = 10_000
_MAX_RULE_LETTERS = 2  # on each side of a `Rule`


def sound_pairs(sounds: str) -> list[tuple[str, str]]:
    """Each two spellings of a group, in both orders. `sounds` is a table like those of `sound_tables`."""
    groups = [group.split() for group in sounds.split(",")]
    if len(sounds) > _MAX_TABLE_LENGTH or max(map(len, groups)) > _MAX_GROUP:
        raise ValueError(f"sounds may have {_MAX_TABLE_LENGTH} characters, and {_MAX_GROUP} spellings in a group")
    return [(one, other) for group in groups for one, other in permutations(group, 2) if one != other]


def _as_rule(intended: str, typed: str) -> Rule:
    """The letters that differ, with the nearest letter that both have on either side as context."""
    intended, typed = (spelling.replace("^", EDGE).replace("$", EDGE) for spelling in (intended, typed))
    left = _common_start(intended, typed)
    intended, typed = intended.removeprefix(left), typed.removeprefix(left)
    right = _common_start(intended[::-1], typed[::-1])[::-1]
    return Rule(intended.removesuffix(right), typed.removesuffix(right), left[-1:], right[:1])


def _common_start(one: str, other: str) -> str:
    length = 0
    while length < min(len(one), len(other)) and one[length] == other[length]:
        length += 1
    return one[:length]


def _with_sounds(rules: Mapping[Rule, float], fallbacks: Fallbacks, pairs: Iterable[tuple[str, str]]) -> EditRules:
    """`rules`, with each of `pairs` at least as likely as a spelling of the same sound."""
    scores = dict(rules)
    # Rules without context come first, since the score of a context is added to theirs.
    for rule in sorted((_as_rule(*pair) for pair in pairs), key=lambda rule: len(rule.left + rule.right)):
        if max(len(rule.intended), len(rule.typed)) > _MAX_RULE_LETTERS:
            continue
        plain = Rule(rule.intended, rule.typed)
        if rule == plain:
            scores[rule] = max(scores.get(rule, _SAME_SOUND), _SAME_SOUND)
        else:
            by_lengths = {(1, 0): fallbacks.delete, (0, 1): fallbacks.insert, (1, 1): fallbacks.substitute}
            base = scores.setdefault(plain, by_lengths.get((len(rule.intended), len(rule.typed)), _OTHER_EDIT))
            scores[rule] = max(scores.get(rule, 0), _SAME_SOUND - base)
    return EditRules(**EditRules.pack(scores, fallbacks))


class SoundErrors:
    """Error model: what "alike" and "accents" explain, and one spelling of a sound for another, in any mixture.

    Args:
        sounds: The language's table; see `sound_tables`.
        stand_ins: What is typed for a letter, beyond `accents.STAND_INS`.
    """

    def __init__(self, sounds: str = "", stand_ins: Mapping[str, str] | None = None) -> None:
        self._pairs, self._stand_ins = sound_pairs(sounds), stand_ins

    def bind(self, tables: Tables) -> None:
        alike, accents = AlikeLetters(tables.lexicon.alphabet), AccentErrors(tables.lexicon.alphabet, self._stand_ins)
        self._rules = _with_sounds(accents.rules | alike.rules, alike.fallbacks, self._pairs)

    def log_probs(self, typed: Iterable[str], intended: Iterable[str]) -> NDArray[np.float32]:
        return self._rules.log_probs(typed, intended)


class SilentEdits:
    """Counts the edits between words that are `silent_changes`, and the others."""

    def __init__(self, changes: Iterable[tuple[str, str]]) -> None:
        self._rules = _with_sounds({}, Fallbacks(*[_OTHER_EDIT] * len(Fallbacks._fields)), changes)

    def count(self, typed: Iterable[str], intended: Iterable[str]) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """The silent edits of each pair, and the others."""
        # An alignment scores silent × _SAME_SOUND + others × _OTHER_EDIT. The half guards against rounding.
        others, rest = np.divmod(self._rules.log_probs(typed, intended) - 0.5, _OTHER_EDIT)
        return np.floor(rest / _SAME_SOUND), others


def silent_changes(alphabet: str, sounds: str, stand_ins: Mapping[str, str] | None) -> list[tuple[str, str]]:
    """The (intended, typed) letters that leave a word sounding much the same: `sounds`, accents and doubling."""
    accents = [(rule.intended, rule.typed) for rule in AccentErrors(alphabet, stand_ins).rules]
    doubling = [(letter, 2 * letter) for letter in alphabet]
    one_way = [*accents, *doubling]
    return sorted({*sound_pairs(sounds), *one_way, *((typed, intended) for intended, typed in one_way)})


def letter_shares(lexicon: Lexicon) -> dict[str, float]:
    """Each letter's share of running text, commonest first."""
    ids = lexicon.known_ids[:_WORDS_FOR_LETTERS]
    uses: dict[str, float] = defaultdict(float)
    for word, probability in zip(lexicon.words(ids), np.exp(lexicon.log_probs[ids]).tolist(), strict=True):
        for letter in word:
            uses[letter] += probability
    total = sum(uses.values())
    return {letter: uses[letter] / total for letter in sorted(uses, key=uses.__getitem__, reverse=True)}


class _Node(NamedTuple):
    """Of a trie of the letters that may be replaced."""

    replacements: list[str]
    children: "dict[str, _Node]"


class Rewriter:
    """Applies one of some (old, new) replacements at one place in a word. `^` and `$` are the ends of the word."""

    def __init__(self, replacements: Iterable[tuple[str, str]]) -> None:
        self._root = _Node([], {})
        for old, new in replacements:
            node = self._root
            for letter in old:
                node = node.children.setdefault(letter, _Node([], {}))
            node.replacements.append(new.strip("^$"))

    def __call__(self, word: str) -> list[str]:
        found: list[str] = []
        if not self._root.children:
            return found
        padded, first_nodes = f"^{word}$", self._root.children
        for start, letter in enumerate(padded):
            node, end = first_nodes.get(letter), start + 1
            while node is not None:
                replacements, children = node
                if replacements:
                    before, after = padded[1:start], padded[end:-1]
                    for new in replacements:
                        found.append(before + new + after)
                node = children.get(padded[end : end + 1])
                end += 1
        return found
