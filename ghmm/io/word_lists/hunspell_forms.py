"""Lists the forms that a Hunspell dictionary's affixes make of its stems. Compounds are not built."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from ghmm.io.word_lists.hunspell_affixes import Affix, AffixRules, Flags

_TRIES_PER_STEP = 4  # trying this many rules is about as much work as making one form


class Expansion:
    """The forms of `stems`, each of which has a set of flags for each of its homonyms.

    Without `apostrophes`, affixes that hold one, such as the French "l'", are left out. `spend` is told of the forms
    and the characters that are about to be made, and may raise an exception to stop the work.
    """

    def __init__(
        self,
        rules: AffixRules,
        stems: Mapping[str, Sequence[Flags]],
        *,
        apostrophes: bool,
        spend: Callable[[int, int], None],
    ) -> None:
        def usable(affixes: Mapping[str, list[Affix]]) -> dict[str, list[Affix]]:
            return {
                flag: [affix for affix in some if apostrophes or {"'", "’"}.isdisjoint(affix.add)]
                for flag, some in affixes.items()
            }

        self._rules, self._stems, self._spend = rules, stems, spend
        self._prefixes, self._suffixes = usable(rules.prefixes), usable(rules.suffixes)
        self._forbidden, self._needs_affix = rules.option("FORBIDDENWORD"), rules.option("NEEDAFFIX")
        self._only_in_compound, self._circumfix = rules.option("ONLYINCOMPOUND"), rules.option("CIRCUMFIX")
        self._fitting_suffixes: dict[tuple[str, str], list[Affix]] = {}  # by flag and a word's ending
        self._ending_lengths = {  # by flag: how many last letters its suffix rules look at
            flag: max(max(len(suffix.condition.places), len(suffix.strip) + 1) for suffix in suffixes)
            for flag, suffixes in rules.suffixes.items()
        }

    def tiers(self) -> list[Iterator[str]]:
        """The stems, their forms with one suffix, and all other forms, as they are written. A form may come twice."""
        return [self._forms(make) for make in (self._alone, self._with_one_suffix, self._with_more)]

    def _forms(self, make: Callable[[str, Flags], Iterator[str]]) -> Iterator[str]:
        forbidden = {stem for stem, homonyms in self._stems.items() if self._forbidden in homonyms[0]}
        for stem, homonyms in self._stems.items():
            for flags in filter(self._is_usable, homonyms):
                for form in make(stem, flags):
                    if form and form not in forbidden and "-" not in (form[0], form[-1]):  # "-haus" is no word
                        yield self._rules.to_written(form)

    def _is_usable(self, flags: Flags) -> bool:
        return self._forbidden not in flags and self._only_in_compound not in flags

    def _alone(self, stem: str, flags: Flags) -> Iterator[str]:
        if self._needs_affix not in flags:
            yield stem

    def _with_one_suffix(self, stem: str, flags: Flags) -> Iterator[str]:
        for word, suffix in self._suffixed(stem, flags):
            if self._needs_affix not in suffix.flags and self._circumfix not in suffix.flags:
                yield word

    def _with_more(self, stem: str, flags: Flags) -> Iterator[str]:
        yield from self._prefixed(stem, flags, ())
        takes_prefixes = not self._prefixes.keys().isdisjoint(flags)
        for word, suffix in self._suffixed(stem, flags):
            if suffix.flags or takes_prefixes:
                yield from self._prefixed(word, flags, (suffix,))
                for longer, second in self._suffixed(word, suffix.flags):
                    if self._needs_affix not in second.flags and not self._has_circumfix((suffix, second)):
                        yield longer
                    yield from self._prefixed(longer, flags, (suffix, second))

    def _has_circumfix(self, affixes: Sequence[Affix]) -> bool:
        """A prefix and a suffix with the CIRCUMFIX flag come together or not at all."""
        return bool(self._circumfix) and any(self._circumfix in affix.flags for affix in affixes)

    def _prefixed(self, word: str, flags: Flags, suffixes: Sequence[Affix]) -> list[str]:
        if not self._prefixes or not all(suffix.combines for suffix in suffixes):
            return []
        all_flags = flags.union(*(suffix.flags for suffix in suffixes))
        prefixes = [prefix for flag in sorted(self._prefixes.keys() & all_flags) for prefix in self._prefixes[flag]]
        steps = len(prefixes) + len(all_flags) // _TRIES_PER_STEP
        self._spend(steps, sum(len(word) + len(prefix.add) for prefix in prefixes))
        ends_word = bool(suffixes) and self._needs_affix not in suffixes[-1].flags
        return [
            prefix.add + word[len(prefix.strip) :]
            for prefix in prefixes
            if word.startswith(prefix.strip) and prefix.fits_start(word) and (prefix.combines or not suffixes)
            if self._is_usable(prefix.flags) and (ends_word or self._needs_affix not in prefix.flags)
            if self._has_circumfix((prefix,)) == self._has_circumfix(suffixes)
        ]

    def _suffixed(self, word: str, flags: Flags) -> list[tuple[str, Affix]]:
        if not flags:
            return []
        suffixes = []
        for flag in sorted(self._suffixes.keys() & flags):
            ending = word[-self._ending_lengths[flag] :]
            if (flag, ending) not in self._fitting_suffixes:
                self._spend(len(self._suffixes[flag]) // _TRIES_PER_STEP, 0)
                self._fitting_suffixes[flag, ending] = [
                    suffix
                    for suffix in self._suffixes[flag]
                    if ending.endswith(suffix.strip) and (ending != suffix.strip or "FULLSTRIP" in self._rules.options)
                    if suffix.fits_end(ending) and self._is_usable(suffix.flags)
                ]
            suffixes += self._fitting_suffixes[flag, ending]
        steps = len(suffixes) + len(flags) // _TRIES_PER_STEP
        self._spend(steps, sum(len(word) + len(suffix.add) for suffix in suffixes))
        return [(word.removesuffix(suffix.strip) + suffix.add, suffix) for suffix in suffixes]
