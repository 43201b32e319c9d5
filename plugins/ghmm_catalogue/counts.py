"""What is counted in a catalogue, and how more text is added to those counts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Lexicon, Rows, Status
from ghmm_catalogue.families import Inflections
from ghmm_catalogue.kernel import CatalogueIndex
from ghmm_catalogue.pair_counts import PairCounts, count_pairs, total

_NEAR = 8  # tokens; two words at most so far apart count as standing together
_PRIOR_TOKENS = 2_000  # added to the size, so that one use in a tiny catalogue does not make a word common
_FORM_SHARE = 0.5  # of a word's uses, shared among its family: titles say "hinge" where people search for "hinges"
_NEW_WORD_SHARE = 0.01  # a new word's probability in the lexicon, relative to that in the catalogue


@dataclass(frozen=True)
class CatalogueCounts:
    """The counts of n words, which are called entries. A family is named by the entry of its base form.

    Attributes:
        words: (n,) lexicon ids. They include the inflected forms that the catalogue lacks, with a count of 0.
        counts, families: (n,) each entry's uses and family.
        near: Pairs of families within a few words of each other, the smaller first.
        adjacent: Pairs of families side by side, in their order.
    """

    words: NDArray[np.int32]
    counts: NDArray[np.float32]
    families: NDArray[np.int32]
    near: PairCounts
    adjacent: PairCounts

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> "CatalogueCounts":
        """The reverse of `settings`. No settings give no counts."""
        words, families = (np.array(settings.get(name, ()), np.int32) for name in ("words", "families"))
        counts = np.array(settings.get("counts", ()), np.float32)
        near, adjacent = (
            PairCounts(np.asarray(keys, np.int64), np.asarray(pair_counts, np.float32))
            for keys, pair_counts in (settings.get(name, ((), ())) for name in ("near", "adjacent"))
        )
        if words.ndim != 1 or not words.shape == counts.shape == families.shape:
            raise ValueError("words, counts and families must be vectors of one length")
        if words.min(initial=1) < 1:
            raise ValueError("a word id is out of range")
        indices = (families, near.firsts, near.seconds, adjacent.firsts, adjacent.seconds)
        if any(values.min(initial=0) < 0 or values.max(initial=-1) >= len(words) for values in indices):
            raise ValueError("a family is out of range")
        if not all(((values >= 0) & (values < 1e30)).all() for values in (counts, near.counts, adjacent.counts)):
            raise ValueError("counts must be numbers, 0 or more")
        return cls(words, counts, families, near, adjacent)

    def settings(self) -> dict[str, Any]:
        """The counts as a component's settings."""
        return dict(vars(self))

    def family_counts(self) -> NDArray[np.float64]:
        """(n,) the uses of each entry's whole family."""
        return np.bincount(self.families, self.counts, len(self.words)).astype(np.float64)[self.families]

    def log_probs(self, lexicon: Lexicon) -> NDArray[np.float64]:
        """(n,) log P(word) in a search of the catalogue: part of a family's uses is shared out as in general text."""
        general = np.exp(lexicon.log_probs[self.words].clip(-60), dtype=np.float64)
        within_family = general / np.bincount(self.families, general, len(self.words))[self.families]
        uses = (1 - _FORM_SHARE) * self.counts + _FORM_SHARE * self.family_counts() * within_family
        return np.asarray(np.log(uses.clip(1e-6) / (self.counts.sum() + _PRIOR_TOKENS)), np.float64)

    def index(self, lexicon: Lexicon) -> CatalogueIndex:
        """The counts as the compiled look-ups take them."""
        entry_of = np.full(len(lexicon), -1, np.int32)
        entry_of[self.words] = np.arange(len(self.words))
        log_probs = self.log_probs(lexicon)
        ratios = np.logaddexp(0, log_probs - lexicon.log_probs[self.words])
        family_counts = self.family_counts()
        entries = np.column_stack([log_probs, ratios, np.log1p(self.counts), np.log1p(family_counts), family_counts])
        near = _sparse_matrix(self.near, len(self.words), ordered=False)
        adjacent = _sparse_matrix(self.adjacent, len(self.words), ordered=True)
        return CatalogueIndex(entry_of, self.families, entries.astype(np.float32), near, adjacent)

    def without(self, ids: NDArray[np.int32]) -> "CatalogueCounts":
        """These counts less the words with these lexicon ids. A family that loses its base form loses its pairs."""
        stays = ~np.isin(self.words, ids)
        if stays.all():
            return self
        new_entries = np.cumsum(stays, dtype=np.int32) - 1

        def kept(pairs: PairCounts) -> PairCounts:
            both = stays[pairs.firsts] & stays[pairs.seconds]
            return PairCounts.of(new_entries[pairs.firsts[both]], new_entries[pairs.seconds[both]], pairs.counts[both])

        families = np.where(stays[self.families], new_entries[self.families], new_entries)[stays]
        return CatalogueCounts(self.words[stays], self.counts[stays], families, kept(self.near), kept(self.adjacent))

    def added(
        self,
        lexicon: Lexicon,
        inflections: Inflections,
        words: Sequence[str],
        passages: Rows,
        weights: NDArray[np.float32],
        discount: float,
    ) -> tuple["CatalogueCounts", Lexicon]:
        """These counts plus those of `passages`, and `lexicon` with the words that it did not know.

        Args:
            passages: Rows of indices into `words`; -1 stands for a token that is not to be learned.
            weights: How many times each passage counts.
            discount: Taken off the count of each word and each pair in `passages`.
        """
        tokens = passages.values
        passage_of = np.repeat(np.arange(len(passages), dtype=np.int32), passages.lengths)
        counted = np.bincount(tokens + 1, weights[passage_of], len(words) + 1)[1:] - discount
        uses = dict(zip(lexicon.words(self.words), self.counts.tolist(), strict=True))  # earlier entries stay first
        for word, count in zip(compress(words, counted > 0), counted[counted > 0].tolist(), strict=True):
            uses[word] = uses.get(word, 0) + count
        uses |= dict.fromkeys(_missing_forms(uses, lexicon, inflections), 0)
        entries, counts = list(uses), np.array(list(uses.values()), np.float32)
        families = np.array(inflections.families(entries, counts.tolist()), np.int32)

        family_of = dict(zip(entries, families.tolist(), strict=True))
        token_families = np.array([*(family_of.get(word, -1) for word in words), -1], np.int32)[tokens]

        def pairs(earlier: PairCounts, window: int, *, ordered: bool) -> PairCounts:
            later = total(count_pairs(token_families, passage_of, weights, window, ordered=ordered))
            first, second = families[earlier.firsts], families[earlier.seconds]
            if not ordered:
                first, second = np.minimum(first, second), np.maximum(first, second)
            return total([PairCounts.of(first, second, earlier.counts), later.discounted(discount)])

        is_new = ~_has_status(entries, lexicon, Status.KNOWN)
        shares = _NEW_WORD_SHARE * counts[is_new].clip(1 - _FORM_SHARE) / (counts.sum() + _PRIOR_TOKENS)
        if is_new.any():
            lexicon = lexicon.extended(list(compress(entries, is_new)), np.log(shares))
        near, adjacent = pairs(self.near, _NEAR, ordered=False), pairs(self.adjacent, 1, ordered=True)
        return CatalogueCounts(lexicon.ids(entries), counts, families, near, adjacent), lexicon


def _sparse_matrix(pairs: PairCounts, size: int, *, ordered: bool) -> tuple[Any, Any, Any, Any, Any]:
    """`pairs` as `CatalogueIndex` takes them."""
    firsts, seconds = pairs.firsts, pairs.seconds
    as_first, as_second = np.bincount(firsts, pairs.counts, size), np.bincount(seconds, pairs.counts, size)
    if not ordered:
        as_first = as_second = as_first + as_second
    root = np.sqrt(max(as_first.sum(), 1))
    starts = firsts.searchsorted(np.arange(size + 1)).astype(np.int32)
    return starts, seconds, pairs.counts, (as_first / root).astype(np.float32), (as_second / root).astype(np.float32)


def _missing_forms(uses: Mapping[str, float], lexicon: Lexicon, inflections: Inflections) -> list[str]:
    """The other forms of the used words: those that the lexicon knows, and the likeliest form of a new word."""
    used = [word for word, count in uses.items() if count]

    def known(candidates: list[str]) -> list[str]:
        return list(compress(candidates, _has_status(candidates, lexicon, Status.KNOWN)))

    bases = known([base for word in used for base in inflections.bases(word)])
    forms = known([form for word in chain(used, bases) for form in inflections.forms(word)])
    new_words = compress(used, ~_has_status(used, lexicon, Status.KNOWN | Status.UNWANTED))
    guessed = [form for word in new_words if uses[word] > 1 for form in inflections.forms(word)[:1]]
    found = [word for word in dict.fromkeys(chain(bases, forms, guessed)) if word not in uses]
    return list(compress(found, ~_has_status(found, lexicon, Status.BARRED)))


def _has_status(words: Sequence[str], lexicon: Lexicon, status: int) -> NDArray[np.bool_]:
    ids = lexicon.ids(words)
    return np.asarray((ids >= 0) & (lexicon.status[ids] & status != 0))
