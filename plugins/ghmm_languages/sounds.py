"""Misspellings by sound: "pżycisk" for "przycisk", "τειρεί" for "τηρεί"."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import permutations, takewhile

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import (
    EDGE,
    EditRules,
    Fallbacks,
    Formula,
    Formulas,
    Lexicon,
    Measures,
    Rule,
    States,
    Tables,
    measures,
)
from ghmm_languages.orthography.accents import AccentErrors, PlainForms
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
    return "".join(letter for letter, _ in takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False)))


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


class Rewriter:
    """Applies one of some (old, new) replacements at one place in a word. `^` and `$` are the ends of the word."""

    def __init__(self, replacements: Iterable[tuple[str, str]]) -> None:
        self._replacements: dict[str, list[str]] = defaultdict(list)
        for old, new in replacements:
            self._replacements[old].append(new)
        self._beginnings = {old[:end] for old in self._replacements for end in range(1, len(old) + 1)}

    def __call__(self, word: str) -> list[str]:
        padded, found = f"^{word}$", []
        for start in range(len(padded)):
            for end in range(start + 1, len(padded) + 1):
                old = padded[start:end]
                if old not in self._beginnings:
                    break
                for new in self._replacements.get(old, ()):
                    found.append((padded[:start] + new + padded[end:]).strip("^$"))
        return found


class SoundFeatures:
    """Feature: the proposed word sounds like the typed one, though edit distance may count several slips.

    It takes the settings of `SoundErrors`.
    """

    changes_only = True

    def __init__(self, sounds: str = "", stand_ins: Mapping[str, str] | None = None) -> None:
        self._sounds, self._stand_ins = sounds, stand_ins

    def bind(self, tables: Tables) -> None:
        changes = silent_changes(tables.lexicon.alphabet, self._sounds, self._stand_ins)
        self._rules = _with_sounds({}, Fallbacks(*[_OTHER_EDIT] * len(Fallbacks._fields)), changes)
        accented = PlainForms(tables.lexicon.alphabet, self._stand_ins).letters
        self._accent_shares = {one: share for one, share in letter_shares(tables.lexicon).items() if one in accented}
        edits = Measures(["silent", "others", "alike", "accent_used", "accent_missed"], self._measure)
        gain = measures.proposed.total - measures.typed.total
        formulas = [
            Formula("alike", edits.alike, "the two words sound alike"),
            Formula("changes", edits.silent, "the edits that leave the sound as it is", knots=(0, 1, 2, 4)),
            Formula("other_changes", edits.others, "the edits that alter the sound", knots=(1, 2, 3)),
            Formula("gain", edits.alike * gain, "how much commoner the sound-alike is", knots=(-3, 0, 3, 6, 12)),
            Formula("alike_rate", edits.alike * measures.surroundings.unknown_share, "a sound-alike among typos"),
            Formula("accent_used", edits.accent_used, "the text has accents elsewhere, so they can be typed"),
            Formula("accent_missed", edits.accent_missed, "accents that such a text would have", knots=(0, 1, 3, 8)),
        ]
        self.emissions = Formulas(formulas, prefix="sounds.", group="the slip")

    def _measure(self, states: States) -> NDArray[np.float32]:
        """Shape (states, 5): the silent edits, the others, whether all are silent, and `_accents` where they are."""
        log_probs = self._rules.log_probs(states.typed_letters, states.letters)
        others, rest = np.divmod(log_probs - 0.5, _OTHER_EDIT)
        table = np.zeros((len(states), 5), np.float32)
        table[:, 0], table[:, 1] = np.floor(rest / _SAME_SOUND), others
        table[:, 2] = (others == 0) & (table[:, 0] > 0)
        rows = np.flatnonzero(table[:, 2]).astype(np.int32)
        if len(rows) and self._accent_shares:
            table[rows, 3:] = self._accents(states.take(rows))
        return table

    def _accents(self, states: States) -> list[tuple[float, float]]:
        """For a change that adds accented letters: whether its text has one of them, and if not, how many accented
        letters a text of its length is expected to have of the kinds that it lacks.
        """
        tokens = states.batch.tokens
        texts = (tokens.text_offsets.searchsorted(states.starts, "right") - 1).tolist()
        letters = {text: set(tokens.rules.fold(tokens.texts[text])) for text in set(texts)}
        found = []
        for text, typed, proposed in zip(texts, states.typed_letters, states.letters, strict=True):
            added = (self._accent_shares.keys() & proposed).difference(typed)
            if not added or not added.isdisjoint(letters[text]):
                found.append((float(bool(added)), 0.0))
            else:
                lacking = sum(share for letter, share in self._accent_shares.items() if letter not in letters[text])
                found.append((0.0, lacking * len(tokens.texts[text])))
        return found
