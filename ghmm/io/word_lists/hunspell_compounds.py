"""Tells whether a word is a compound that a Hunspell dictionary allows, by its parts' flags or by a COMPOUNDRULE."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, Self

from ghmm.io.word_lists.hunspell_affixes import AffixRules, Flags
from ghmm.io.word_lists.hunspell_readings import AffixStripper, Budget, Reading

_RULE_PART = re.compile(r"(?:\(([^)]+)\)|([^*?]))([*?]?)")
_MAX_RULE_PARTS = 40
_MAX_REMEMBERED = 200_000  # first and middle parts, which the words near one token share
_FIRST, _MIDDLE, _LAST = "COMPOUNDBEGIN", "COMPOUNDMIDDLE", "COMPOUNDEND"

_Rule = list[tuple[str, str]]  # a flag for each part, and "*", "?" or "" after it


class _Joint(NamedTuple):
    """A CHECKCOMPOUNDPATTERN: no part that ends so, with this flag, stands before one that begins so, with that."""

    end: str
    end_flag: str
    start: str
    start_flag: str

    @classmethod
    def of(cls, row: Sequence[str]) -> Self:
        """From the fields `end[/flag] start[/flag]`."""
        end, _, end_flag = row[0].partition("/")
        start, _, start_flag = row[1].partition("/")
        return cls(end, end_flag, start, start_flag)

    def forbids(self, left: str, left_reading: Reading, right: str, right_reading: Reading) -> bool:
        ends_so = left == left_reading.stem if self.end == "0" else left.endswith(self.end)
        return (
            ends_so
            and right.startswith(self.start)
            and (not self.end_flag or self.end_flag in left_reading.stem_flags)
            and (not self.start_flag or self.start_flag in right_reading.stem_flags)
        )


class Compounding:
    """The compounds of one dictionary. `stripper` reads its simple words."""

    def __init__(self, rules: AffixRules, stems: Mapping[str, Sequence[Flags]], stripper: AffixStripper) -> None:
        self._rules, self._stems, self._stripper = rules, stems, stripper
        self._anywhere, self._forbidden = rules.option("COMPOUNDFLAG"), rules.option("FORBIDDENWORD")
        self._shortest = max(rules.number("COMPOUNDMIN", 3), 1)
        self._strippers: dict[str, AffixStripper] = {}
        if self._anywhere or rules.option(_FIRST):
            permit = rules.option("COMPOUNDPERMITFLAG")  # an affix inside a compound needs it
            self._strippers = {
                _FIRST: AffixStripper(rules, stems, suffix_flag=permit),
                _MIDDLE: AffixStripper(rules, stems, prefix_flag=permit, suffix_flag=permit),
                _LAST: AffixStripper(rules, stems, prefix_flag=permit),
            }
        self._joints = [_Joint.of(row) for row in rules.tables["CHECKCOMPOUNDPATTERN"] if len(row) > 1]
        self._patterns: list[_Rule] = [
            [(long or short, repeat) for long, short, repeat in _RULE_PART.findall(row[0])[:_MAX_RULE_PARTS]]
            for row in rules.tables["COMPOUNDRULE"]
        ]
        self._pattern_flags = frozenset(flag for pattern in self._patterns for flag, _ in pattern)
        checked = rules.tables["REP"] if "CHECKCOMPOUNDREP" in rules.options else []
        self._slips = [(row[0], row[1]) for row in checked if len(row) > 1 and (row[0] + row[1]).isalpha()]
        self._remembered: dict[tuple[str, str], tuple[list[Reading], int]] = {}

    def accepts(self, word: str, budget: Budget, barring_flag: str) -> bool:
        """Whether `word` is a compound none of whose stems has `barring_flag`."""
        if self._patterns and self._follows_pattern(word, budget):
            return True
        if self._strippers:
            for parts in self._splits(word, [], budget):
                is_barred = any(barring_flag in reading.stem_flags for _, reading in parts)
                if not is_barred and self._is_sound(word, parts):
                    return not self._is_slip(word, budget)
        return False

    def _splits(
        self, rest: str, before: list[tuple[str, Reading]], budget: Budget
    ) -> Iterator[list[tuple[str, Reading]]]:
        """Each series of (part, reading) that begins with those `before` and goes on to spell `rest`."""
        for cut in range(self._shortest, len(rest) - self._shortest + 1):
            part = rest[:cut]
            for reading in self._parts(part, _MIDDLE if before else _FIRST, budget):
                if before and not self._may_join(*before[-1], rest, reading, budget):
                    continue
                tails = []
                if "CHECKCOMPOUNDTRIPLE" not in self._rules.options or not _has_triple(rest, cut):
                    tails.append(rest[cut:])
                if "SIMPLIFIEDTRIPLE" in self._rules.options and cut > 2 and part[-1] == part[-2]:
                    tails.append(rest[cut - 1 :])  # Swedish "till" and "låta" make "tillåta"
                for tail in tails:
                    parts = [*before, (part, reading)]
                    for last in self._parts(tail, _LAST, budget):
                        if self._may_join(part, reading, tail, last, budget):
                            yield [*parts, (tail, last)]
                    yield from self._splits(tail, parts, budget)

    def _parts(self, part: str, place: str, budget: Budget) -> list[Reading]:
        """The readings of `part` that may stand in this place, one for each homonym."""
        remembered = self._remembered.get((part, place))
        if remembered is not None:
            budget.spend(remembered[1])  # as much as the first time, so that no answer depends on earlier ones
            return remembered[0]
        steps_before = budget.steps
        found: dict[tuple[str, Flags], Reading] = {}
        flag, barring = self._rules.option(place), self._rules.option("COMPOUNDFORBIDFLAG")
        for reading in self._strippers[place].readings(part, budget):
            if reading.has(self._anywhere) or reading.has(flag):
                is_barred = reading.affix_has(barring) or (place != _LAST and barring in reading.stem_flags)
                if not is_barred and self._forbidden not in reading.stem_flags:
                    found.setdefault((reading.stem, reading.stem_flags), reading)
        if len(self._remembered) > _MAX_REMEMBERED:
            self._remembered = {}
        self._remembered[part, place] = list(found.values()), steps_before - budget.steps
        return list(found.values())

    def _may_join(self, left: str, left_reading: Reading, right: str, right_reading: Reading, budget: Budget) -> bool:
        budget.spend(1 + len(self._joints) // 8)
        if "CHECKCOMPOUNDCASE" in self._rules.options and (left[-1].isupper() or right[0].isupper()):
            return False
        return not any(joint.forbids(left, left_reading, right, right_reading) for joint in self._joints)

    def _is_sound(self, word: str, parts: Sequence[tuple[str, Reading]]) -> bool:
        """Whether the whole keeps to the limits on repeated parts, on capitals and on the number of parts."""
        rules, readings = self._rules, [reading for _, reading in parts]
        before_last, last = readings[-2:]
        is_repeat = before_last.stem == last.stem and before_last.stem_flags == last.stem_flags
        if is_repeat and "CHECKCOMPOUNDDUP" in rules.options:
            return False
        if rules.option("FORCEUCASE") in last.stem_flags and not word[0].isupper():
            return False
        count = len(parts) + sum(rules.option("COMPOUNDROOT") in reading.stem_flags for reading in readings)
        if count <= rules.number("COMPOUNDWORDMAX", count):
            return True
        # Hungarian allows more parts if they have few syllables, endings aside.
        vowels = "".join(rules.options.get("COMPOUNDSYLLABLE", [])[1:2])
        uninflected = word.removesuffix(parts[-1][0]) + last.stem
        return sum(letter in vowels for letter in uninflected) <= rules.number("COMPOUNDSYLLABLE", -1)

    def _is_slip(self, word: str, budget: Budget) -> bool:
        """CHECKCOMPOUNDREP: a typical misspelling of a simple word is no compound."""
        budget.spend(len(self._slips) // 8)
        for typed, meant in self._slips:
            start = word.find(typed)
            while start >= 0:
                if any(self._stripper.readings(word[:start] + meant + word[start + len(typed) :], budget)):
                    return True
                start = word.find(typed, start + 1)
        return False

    def _follows_pattern(self, word: str, budget: Budget) -> bool:
        """Whether stems whose flags match a COMPOUNDRULE spell `word`. Only the last may have affixes."""
        reached: dict[int, set[tuple[int, int]]] = {}  # by the letters read: each (pattern, its parts matched)
        for start in range(len(word) - self._shortest + 1):
            if start and not reached.get(start):
                continue
            states = reached.get(start)
            for end in range(start + self._shortest, len(word) - self._shortest + 1):
                for flags in self._stems.get(word[start:end], ()):
                    if not self._pattern_flags.isdisjoint(flags):
                        reached.setdefault(end, set()).update(self._advanced(states, flags, budget))
            for reading in self._stripper.readings(word[start:], budget) if start else ():
                for number, matched in self._advanced(states, reading.stem_flags, budget):
                    if all(repeat for _, repeat in self._patterns[number][matched:]):
                        return True
        return False

    def _advanced(self, states: set[tuple[int, int]] | None, flags: Flags, budget: Budget) -> list[tuple[int, int]]:
        """The states after one more part with `flags`. None stands for the start of every pattern."""
        found = []
        current = states or [(number, 0) for number in range(len(self._patterns))]
        budget.spend(len(current))
        for number, matched in current:
            for place, (flag, repeat) in enumerate(self._patterns[number][matched:], matched):
                if flag in flags:
                    found.append((number, place if repeat == "*" else place + 1))
                if not repeat:
                    break
        return found


def _has_triple(word: str, cut: int) -> bool:
    """Whether one letter stands three times running across `cut`."""
    return word[cut] * 3 in word[max(cut - 2, 0) : cut + 2]
