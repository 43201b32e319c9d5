"""Dictionaries as a model stores them. Each tells words from non-words, far beyond those that a lexicon lists."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ghmm.io.word_lists.hunspell_affixes import AffixRules
from ghmm.io.word_lists.hunspell_dictionary import Formation, HunspellDictionary
from ghmm.kernels.rows import Strings
from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.support.arrays import Ints, Octets, Tree, require_array
from ghmm.support.checks import require
from ghmm.support.lazy import lazy

_HASH_BASE = np.uint64(0x9E3779B97F4A7C15)
_WORDS_AT_ONCE = 5_000  # so that the arrays stay in the processor's cache
_MAX_REPLACEMENTS = 5_000


@dataclass(frozen=True, eq=False, repr=False)
class AffixedStems:
    """A Hunspell dictionary. Its texts are in UTF-8, and are parsed at the first look-up.

    Attributes:
        rules: The lines of the .aff file.
        stems: A stem on each line.
        flags: A line for each class of stems, with a tab between homonyms and a space between flags.
        classes: Each stem's line in `flags`.
    """

    rules: Octets
    stems: Octets
    flags: Octets
    classes: Ints

    @classmethod
    def of(cls, dictionary: HunspellDictionary) -> Self:
        """The stored form of a dictionary that has been read."""
        numbers = {homonyms: number for number, homonyms in enumerate(dict.fromkeys(dictionary.stems.values()))}
        lines = ("\t".join(" ".join(sorted(flags)) for flags in homonyms) for homonyms in numbers)
        classes = np.array([numbers[homonyms] for homonyms in dictionary.stems.values()], np.int32)
        stored = cls(_encoded([dictionary.rules.text]), _encoded(dictionary.stems), _encoded(lines), classes)
        vars(stored)["hunspell"] = dictionary  # it is parsed already
        return stored

    @lazy
    def hunspell(self) -> HunspellDictionary:
        """The parsed dictionary."""
        classes = [
            tuple(frozenset(flags.split(" ") if flags else ()) for flags in line.split("\t"))
            for line in _lines(self.flags)
        ]
        stems = dict(zip(_lines(self.stems), map(classes.__getitem__, self.classes.tolist()), strict=True))
        return HunspellDictionary(AffixRules(_lines(self.rules)), stems)

    @property
    def replacements(self) -> list[tuple[str, str]]:
        """The REP table: each typical misspelling of some letters, and those letters. `^` and `$` are a word's ends."""
        rules = self.hunspell.rules
        table = rules.tables["REP"][:_MAX_REPLACEMENTS]
        rows = (row[:2] for row in table if len(row) > 1 and len(row[0] + row[1]) <= 2 * MAX_TOKEN_LENGTH)
        return [(rules.to_written(typed), rules.to_written(meant).replace("_", " ")) for typed, meant in rows]

    def formations(self, words: Sequence[str], *, to_suggest: bool = False) -> Octets:
        """The `Formation` of each word, in the case given. `to_suggest` rejects those that are marked NOSUGGEST."""
        return np.array([self.hunspell.formation(word, to_suggest=to_suggest) for word in words], np.uint8)

    def to_tree(self) -> Tree:
        """The arrays that a model file holds."""
        return {"rules": self.rules, "stems": self.stems, "flags": self.flags, "classes": self.classes}

    def check(self) -> None:
        """Raises a GhmmError unless the arrays agree."""
        for text in (self.rules, self.stems, self.flags):
            require_array(text, "a dictionary's text", np.uint8, None)
        require_array(self.classes, "the classes of a dictionary's stems", np.int32, _line_count(self.stems))
        in_range = self.classes.min() >= 0 and self.classes.max() < _line_count(self.flags)
        require(in_range, "a dictionary's stem has no class")


@dataclass(frozen=True, eq=False, repr=False)
class HashedForms:
    """A plain list of forms, as their sorted 64-bit hashes: Σ letter[i] × base^(i + 1), modulo 2^64."""

    hashes: NDArray[np.uint64]

    @classmethod
    def of(cls, forms: Iterable[str]) -> Self:
        """The hashes of `forms`, in their own case."""
        rest, parts = iter(forms), [np.zeros(0, np.uint64)]
        while some := list(islice(rest, _WORDS_AT_ONCE)):
            parts.append(_hashes(some))
        return cls(np.sort(np.concatenate(parts)))

    @property
    def replacements(self) -> list[tuple[str, str]]:
        """As for `AffixedStems`. A plain list has none."""
        return []

    def formations(self, words: Sequence[str], *, to_suggest: bool = False) -> Octets:
        """The `Formation` of each word, in the case given."""
        hashes = _hashes(words)
        is_held = self.hashes.take(self.hashes.searchsorted(hashes), mode="clip") == hashes
        return np.where(is_held, Formation.SIMPLE, Formation.NONE).astype(np.uint8)

    def to_tree(self) -> Tree:
        """The arrays that a model file holds."""
        return {"hashes": self.hashes}

    def check(self) -> None:
        """Raises a GhmmError unless the hashes are sorted."""
        require_array(self.hashes, "a dictionary's forms", np.uint64, None)
        require(len(self.hashes) and (self.hashes[:-1] <= self.hashes[1:]).all(), "a dictionary's forms are unsorted")


Dictionary = AffixedStems | HashedForms


def dictionary_from_tree(tree: Tree) -> Dictionary:
    """The reverse of `to_tree`."""
    return HashedForms(**tree) if "hashes" in tree else AffixedStems(**tree)


def _hashes(words: Sequence[str]) -> NDArray[np.uint64]:
    strings = Strings.of(words)
    powers = np.cumprod(np.full(strings.lengths.max(initial=0), _HASH_BASE))
    # Each array has an item for each letter, so they are changed in place.
    places = np.arange(len(strings.values), dtype=np.int32)
    places -= np.repeat(strings.offsets[:-1], strings.lengths)
    terms = powers.take(places)
    terms *= strings.values.view(np.uint32)
    sums = np.zeros(len(terms) + 1, np.uint64)
    np.cumsum(terms, out=sums[1:])
    return np.diff(sums[strings.offsets])


def _encoded(lines: Iterable[str]) -> Octets:
    return np.frombuffer("\n".join(lines).encode(errors="replace"), np.uint8)


def _lines(text: Octets) -> list[str]:
    return text.tobytes().decode(errors="replace").split("\n")


def _line_count(text: Octets) -> int:
    return int(np.count_nonzero(text == ord("\n"))) + 1
