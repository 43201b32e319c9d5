"""Weighs whether a proposed word sounds like the typed one, and whether its writer types accents."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Formula, Formulas, Mark, Measures, States, Tables, measures
from ghmm_languages.orthography.accents import PlainForms
from ghmm_languages.sounds import SilentEdits, letter_shares, silent_changes
from ghmm_languages.verdicts import Verdict, verdicts_of

_EDIT_COLUMNS = ("silent", "others", "alike", "accepted")


class _Accents(NamedTuple):
    """What is measured of a sound-alike that adds or drops accented letters.

    Attributes:
        adds, drops: It has more of them than the typed word, or fewer.
        used: The text has a letter that it adds.
        missed: If not, how many accented letters of the kinds that the text lacks one of its length would have.
        count_elsewhere: The accented letters in the text's other words.
        ratio: The log of that count over the one that is usual in so many letters.
    """

    adds: float = 0
    drops: float = 0
    used: float = 0
    missed: float = 0
    count_elsewhere: float = 0
    ratio: float = 0


class _Text(NamedTuple):
    letters: frozenset[str]
    length: int
    accents: int


class SoundFeatures:
    """Feature: the proposed word sounds like the typed one, though edit distance may count several slips.

    It takes the settings of `SoundErrors`.
    """

    changes_only = True

    def __init__(self, sounds: str = "", stand_ins: Mapping[str, str] | None = None) -> None:
        self._sounds, self._stand_ins = sounds, stand_ins

    def bind(self, tables: Tables) -> None:
        lexicon = tables.lexicon
        self._edits = SilentEdits(silent_changes(lexicon.alphabet, self._sounds, self._stand_ins))
        self._verdicts = verdicts_of(lexicon)
        accented = PlainForms(lexicon.alphabet, self._stand_ins).letters
        self._shares = {letter: share for letter, share in letter_shares(lexicon).items() if letter in accented}
        self._usual_share = sum(self._shares.values())
        columns = Measures([*_EDIT_COLUMNS, *_Accents._fields], self._measure)
        formulas = [*_of_sound(columns, measures.typed_attributes(lexicon)), *_of_accents(columns)]
        formulas += _of_accepted(columns)
        self.emissions = Formulas(formulas, prefix="sounds.", group="the slip")

    def _measure(self, states: States) -> NDArray[np.float32]:
        """For each state: the silent edits, the others, and whether all are silent; whether the dictionary accepts
        the typed word; and the `_Accents` of a sound-alike."""
        silent, others = self._edits.count(states.typed_letters, states.letters)
        is_alike = (others == 0) & (silent > 0)
        is_accepted = self._verdicts.of(states.batch.words[states.starts], states.batch) > Verdict.REJECTED
        accents = np.zeros((len(states), len(_Accents._fields)), np.float32)
        if self._shares and is_alike.any():
            accents[is_alike] = list(self._accents(states.take(np.flatnonzero(is_alike).astype(np.int32))))
        return np.column_stack([silent, others, is_alike, is_accepted, accents]).astype(np.float32)

    def _accents(self, states: States) -> Iterator[_Accents]:
        tokens, texts = states.batch.tokens, {}
        numbers = tokens.text_indices(states.starts).tolist()
        for number in set(numbers):
            letters = "".join(tokens.keys[tokens.text_offsets[number] : tokens.text_offsets[number + 1] - 1])
            texts[number] = _Text(frozenset(letters), len(letters), self._count(letters))
        for number, typed, proposed in zip(numbers, states.typed_letters, states.letters, strict=True):
            yield self._of_change(typed, proposed, texts[number])

    def _of_change(self, typed: str, proposed: str, text: _Text) -> _Accents:
        before, after = self._count(typed), self._count(proposed)
        if after <= before:
            return _Accents(drops=after < before)
        is_used = not text.letters.isdisjoint(self._shares.keys() & set(proposed).difference(typed))
        lacking = sum(share for letter, share in self._shares.items() if letter not in text.letters)
        elsewhere, usual = text.accents - before, self._usual_share * (text.length - len(typed))
        return _Accents(
            adds=1,
            used=is_used,
            missed=0 if is_used else lacking * text.length,
            count_elsewhere=elsewhere,
            ratio=math.log((elsewhere + 1) / (usual + 1)),
        )

    def _count(self, letters: str) -> int:
        """The accented ones."""
        return sum(letter in self._shares for letter in letters)


def _of_sound(edits: Measures, attributes: Measures) -> Iterator[Formula]:
    gain, surroundings = measures.proposed.total - measures.typed.total, measures.surroundings
    yield Formula("alike", edits.alike, "the two words sound alike")
    yield Formula("changes", edits.silent, "the edits that leave the sound as it is", knots=(0, 1, 2, 4))
    yield Formula("other_changes", edits.others, "the edits that alter the sound", knots=(1, 2, 3))
    yield Formula("gain", edits.alike * gain, "how much commoner the sound-alike is", knots=(-3, 0, 3, 6, 12))
    yield Formula("alike_rate", edits.alike * surroundings.unknown_share, "a sound-alike among typos")
    yield Formula("alike_unlisted", edits.alike * (1 - measures.proposed.listed), "the sound-alike is not in use")
    is_name = surroundings.first_marks.has(Mark.CAPITAL, without=Mark.OPENS)
    yield Formula("alike_name", edits.alike * is_name, "a sound-alike for what may be a name")
    if "english" in attributes.names:
        description = "a sound-alike for an English word"
        yield Formula("alike_english", edits.alike * attributes.english, description, knots=(0, 128, 192))


def _of_accents(accents: Measures) -> Iterator[Formula]:
    yield Formula("accent_added", accents.adds, "accents are added")
    yield Formula("accent_dropped", accents.drops, "accents are dropped")
    yield Formula("accent_used", accents.used, "the text has the added letter elsewhere, so it can be typed")
    yield Formula("accent_missed", accents.missed, "accents that such a text would have", knots=(0, 1, 3, 8))
    yield Formula("accent_count", accents.count_elsewhere, "accents elsewhere in the text", knots=(0, 1, 3, 8, 20, 40))
    yield Formula("accent_ratio", accents.ratio, "how usual their number is", knots=(-3, -1.5, -0.5, 0, 1))


def _of_accepted(columns: Measures) -> Iterator[Formula]:
    """Where accents tell words or inflections apart, an accepted word without them is mostly meant."""
    adds, gain = columns.accepted * columns.adds, measures.proposed.total - measures.typed.total
    yield Formula("accepted_alike", columns.accepted * columns.alike, "a sound-alike for an accepted word")
    yield Formula("accepted_accent", adds, "an accepted word gets accents")
    for name, value, description, knots in (
        ("gain", gain, "how much commoner it is with them", (0, 1.5, 3, 6)),
        ("ending", measures.difference.last_changed, "it gets one on its last letter", ()),
        ("used", columns.used, "the text has that letter elsewhere", ()),
        ("ratio", columns.ratio, "how usual the text's accents are in number", (-3, -1.5, -0.5, 0)),
    ):
        yield Formula(f"accepted_accent_{name}", adds * value, description, knots=knots)
