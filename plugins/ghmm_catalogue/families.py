"""Groups the inflected forms of a word (hinge, hinges, hinged) into a family, by endings learned from a lexicon."""

from collections import defaultdict
from collections.abc import Sequence

from ghmm.toolkit import Affixes, Lexicon

_SAMPLE_WORDS = 20_000
_MIN_STEM_LENGTH = 3
_CONTEXTS = (0, 1, 2)  # how many last letters of the base form a rule may depend on
_MAX_ADDED = 3  # letters
_MIN_SHARE = 0.12


class Inflections:
    """Rules such as "add -s", -ry → -ries and -x → -xes, in any language that inflects by suffix.

    A rule is kept if it turns a fair share of the lexicon's common words with that ending into another common word.
    """

    def __init__(self, lexicon: Lexicon) -> None:
        words = [word for word in lexicon.words(lexicon.commonest(_SAMPLE_WORDS)) if word.isalpha()]
        self._form_endings: dict[str, list[tuple[float, str]]] = defaultdict(list)
        self._base_endings: dict[str, list[str]] = defaultdict(list)
        for ending, base_ending, share in Affixes(Affixes.fit(words, in_context=True)).alternations():
            is_longer = (len(base_ending), base_ending) < (len(ending), ending)
            is_short = len(base_ending) <= max(_CONTEXTS) and len(ending) - len(base_ending) <= _MAX_ADDED
            if is_longer and is_short and share >= _MIN_SHARE:
                self._form_endings[base_ending].append((share, ending))
                self._base_endings[ending].append(base_ending)

    def forms(self, base: str) -> list[str]:
        """What the rules make of `base`, by the most productive rule first. Some are not words."""
        if len(base) < _MIN_STEM_LENGTH:
            return []
        made = [(-share, stem + new) for stem, old in _cuts(base) for share, new in self._form_endings.get(old, ())]
        return list(dict.fromkeys(form for _, form in sorted(made)))

    def bases(self, form: str) -> list[str]:
        """The strings of which the rules make `form`."""
        lengths = range(1, min(max(_CONTEXTS) + _MAX_ADDED + 1, len(form)))
        made = [form[:-n] + ending for n in lengths for ending in self._base_endings.get(form[-n:], ())]
        return [base for base in dict.fromkeys(made) if len(base) >= _MIN_STEM_LENGTH]

    def families(self, words: Sequence[str], counts: Sequence[float]) -> list[int]:
        """For each of `words`, the index of its family's base form. Of several bases, the commonest is taken."""
        index = {word: place for place, word in enumerate(words)}
        family = list(range(len(words)))
        for form in sorted(words, key=lambda word: (len(word), word)):
            if bases := [index[base] for base in self.bases(form) if base in index]:
                family[index[form]] = family[max(bases, key=counts.__getitem__)]
        return family


def _cuts(word: str) -> list[tuple[str, str]]:
    """The (stem, ending) of `word` for each length of ending."""
    return [(word[: len(word) - length], word[len(word) - length :]) for length in _CONTEXTS]
