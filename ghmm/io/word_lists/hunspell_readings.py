"""Reads a word as a Hunspell stem with up to one prefix and two suffixes, by taking the affixes off."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from ghmm.io.word_lists.hunspell_affixes import Affix, AffixRules, Flags


class OutOfSteps(Exception):
    """A look-up has used up its `Budget`."""


class Budget:
    """The steps that one look-up may still take. Rules that chain could otherwise make it endless."""

    __slots__ = ("steps",)

    def __init__(self, steps: int) -> None:
        self.steps = steps

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise OutOfSteps


class Reading(NamedTuple):
    """A stem, the flags of one of its homonyms, and its affixes. The first of `suffixes` is next to the stem."""

    stem: str
    stem_flags: Flags
    prefix: Affix | None = None
    suffixes: tuple[Affix, ...] = ()

    def has(self, flag: str) -> bool:
        """Whether the stem or an affix has `flag`."""
        return flag in self.stem_flags or self.affix_has(flag)

    def affix_has(self, flag: str) -> bool:
        """Whether an affix has `flag`."""
        if self.prefix is not None and flag in self.prefix.flags:
            return True
        return any(flag in suffix.flags for suffix in self.suffixes)


class _Group:
    """The rules that add and strip the same letters, by flag; and all the flags that they give."""

    __slots__ = ("by_flag", "continuations", "flags", "may_follow", "strip")

    def __init__(self, strip: str, affixes: Sequence[Affix], followers: Flags) -> None:
        self.strip = strip
        self.by_flag: dict[str, list[Affix]] = {}
        for affix in affixes:
            self.by_flag.setdefault(affix.flag, []).append(affix)
        self.flags = frozenset(self.by_flag)
        self.may_follow = not followers.isdisjoint(self.flags)  # another suffix
        flag_sets = {affix.flags for affix in affixes}
        # Most groups have one set, which is then shared and not copied.
        self.continuations = flag_sets.pop() if len(flag_sets) == 1 else frozenset(chain.from_iterable(flag_sets))


def _index(affixes: Iterable[Affix], *, at_end: bool, followers: Flags = frozenset()) -> dict[str, list[_Group]]:
    """The groups by the letters that they add. Each shorter piece of those is a key too, so a search can stop early.

    `followers` are the flags of the suffixes that may follow another.
    """
    grouped: dict[tuple[str, str], list[Affix]] = defaultdict(list)
    for affix in affixes:
        grouped[affix.add, affix.strip].append(affix)
    index: dict[str, list[_Group]] = {}
    for (add, strip), group in grouped.items():
        if len(add) <= AffixStripper.MAX_LETTERS:
            for length in range(len(add) + 1):
                index.setdefault(add[len(add) - length :] if at_end else add[:length], [])
            index[add].append(_Group(strip, group, followers))
    return index


def _joined(flags: Flags, more: Flags) -> Flags:
    """Their union. `more` is mostly empty, and then no set is copied."""
    return flags | more if more else flags


class AffixStripper:
    """Finds the readings of words. `stems` has a set of flags for each homonym of a stem.

    Args:
        prefix_flag, suffix_flag: If given, only the prefixes, or the suffixes, that have this flag are taken off.
    """

    MAX_LETTERS = 120  # in a word as it is stored; Korean has up to three for each syllable

    def __init__(
        self,
        rules: AffixRules,
        stems: Mapping[str, Sequence[Flags]],
        *,
        prefix_flag: str | None = None,
        suffix_flag: str | None = None,
    ) -> None:
        def having(flag: str | None, affixes: Mapping[str, list[Affix]]) -> list[Affix]:
            return [affix for some in affixes.values() for affix in some if flag is None or flag in affix.flags]

        prefixes, suffixes = having(prefix_flag, rules.prefixes), having(suffix_flag, rules.suffixes)
        followers = frozenset(chain.from_iterable({suffix.flags for suffix in suffixes})) & rules.suffixes.keys()
        self._stems = stems
        self._prefixes = _index(prefixes, at_end=False)
        self._suffixes = _index(suffixes, at_end=True, followers=followers)
        self._followed = _index((one for one in suffixes if not followers.isdisjoint(one.flags)), at_end=True)
        self._least_kept = 0 if "FULLSTRIP" in rules.options else 1  # of a stem's letters
        self._needs_affix, self._circumfix = rules.option("NEEDAFFIX"), rules.option("CIRCUMFIX")

    def readings(self, word: str, budget: Budget) -> Iterator[Reading]:
        """Each way in which `word` is formed, the plainest first."""
        for flags in self._stems.get(word, ()):
            if self._needs_affix not in flags:
                yield Reading(word, flags)
        if bases := self._stripped(word, self._suffixes, budget):
            yield from self._with_suffixes(word, bases, None, budget)
        for length in range(len(word) + 1 - self._least_kept):
            groups = self._prefixes.get(word[:length])
            if groups is None:
                break
            for group in groups:
                budget.spend(1)
                rest = group.strip + word[length:]
                for flags in self._stems.get(rest, ()):
                    for prefix in self._among(group, flags, budget):
                        if self._needs_affix not in prefix.flags and prefix.fits_start(rest):
                            yield Reading(rest, flags, prefix)
                if bases := self._stripped(rest, self._suffixes, budget):
                    yield from self._with_suffixes(rest, bases, group, budget)

    def _with_suffixes(
        self, word: str, bases: Sequence[tuple[str, _Group]], prefixes: _Group | None, budget: Budget
    ) -> Iterator[Reading]:
        """The readings with a suffix or two. `word` has lost one of `prefixes` already, if they are given."""
        stems, granted = self._stems, prefixes.continuations if prefixes else frozenset()
        for base, outer in bases:
            for flags in stems.get(base, ()):
                for suffix in self._among(outer, _joined(flags, granted), budget):
                    if suffix.fits_end(base):
                        yield from self._completed(word, Reading(base, flags, None, (suffix,)), prefixes, budget)
            if not outer.may_follow:
                continue
            for stem, inner in self._stripped(base, self._followed, budget):
                for flags in stems.get(stem, ()):
                    for first in self._among(inner, _joined(flags, granted), budget):
                        for second in self._among(outer, first.flags, budget):
                            if first.fits_end(stem) and second.fits_end(base):
                                reading = Reading(stem, flags, None, (first, second))
                                yield from self._completed(word, reading, prefixes, budget)

    def _stripped(self, word: str, index: Mapping[str, list[_Group]], budget: Budget) -> list[tuple[str, _Group]]:
        """What `word` was before each group of suffixes that it may end in, if that is a stem or may have a suffix."""
        found, stems, steps = [], self._stems, 1
        for cut in range(len(word), self._least_kept - 1, -1):
            groups = index.get(word[cut:])
            if groups is None:
                break
            if groups:
                start = word[:cut]
                steps += len(groups)
                for group in groups:
                    base = start + group.strip
                    if group.may_follow or base in stems:
                        found.append((base, group))
        budget.spend(steps)
        return found

    @staticmethod
    def _among(group: _Group, flags: Flags, budget: Budget) -> Sequence[Affix]:
        """The rules of `group` that `flags` allow."""
        if group.flags.isdisjoint(flags):
            budget.spend(1)
            return ()
        affixes = [affix for flag in sorted(group.flags & flags) for affix in group.by_flag[flag]]
        budget.spend(len(affixes))
        return affixes

    def _completed(self, word: str, reading: Reading, prefixes: _Group | None, budget: Budget) -> Iterator[Reading]:
        """`reading` with each of `prefixes` that goes with its suffixes, or alone if there are none."""
        first, last = reading.suffixes[0], reading.suffixes[-1]
        lacks_affix = len(reading.suffixes) == 1 and self._needs_affix in first.flags
        has_circumfix = self._circumfix in first.flags
        if prefixes is None:
            if not lacks_affix and not has_circumfix:
                yield reading
        elif first.combines and last.combines:
            for prefix in self._among(prefixes, reading.stem_flags | first.flags | last.flags, budget):
                is_allowed = first.flag in reading.stem_flags or first.flag in prefix.flags
                is_whole = not (lacks_affix and self._needs_affix in prefix.flags)
                is_paired = has_circumfix == (self._circumfix in prefix.flags)
                if prefix.combines and is_allowed and is_whole and is_paired and prefix.fits_start(word):
                    yield reading._replace(prefix=prefix)
