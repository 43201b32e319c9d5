"""Proposes the words of a catalogue, ranked by how often it has them."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ghmm.toolkit import EDIT_COST, Batch, Candidates, Lexicon, Mark, Rows, Status, Strings, Tables
from ghmm_catalogue.counts import CatalogueCounts
from ghmm_catalogue.expected import ExpectedWords
from ghmm_catalogue.neighbours import likeliest_neighbours


class SearchLimits(NamedTuple):
    """Which tokens are searched, and how far.

    The rivals of the catalogue's common words are listed ahead. Any other token is a suspect, and is searched, unless
    it goes with a neighbour. A word is found if log P_catalogue(word) - EDIT_COST * edits reaches a floor. With
    log P(token) = max(log P_catalogue(token), log P_general(token) + general_log_share), the floor is
    log P(token) - reach for one token, and log P(token) + log P(next) + merge_gain for a pair that holds a suspect.

    Attributes:
        rare: The log probability in the catalogue below which a word is not common.
        min_pair_count: How often two tokens must stand side by side there to go together.
        best_for_token, best_for_pair: So many of the best words found are proposed; the rest must go with a neighbour.
    """

    general_log_share: float = -3.0
    rare: float = -11.0
    reach: float = 10.0
    merge_gain: float = 0.0
    min_pair_count: float = 2.0
    best_for_token: float = 8
    best_for_pair: float = 1


LIMITS = SearchLimits()
EDITS_BY_LENGTH = np.array([0, 0, 1, 1, 2, 2, 2, 3], np.int32)

_MAX_FOUND, _MARGIN = 24, 10.0  # words for one run of tokens, and how far one may trail its best
_MIN_SOUND_LENGTH, _MAX_SOUND_SHARE, _SOUND_COST = 3, 0.5, 3.0  # see `ExpectedWords.find`
_CUTS, _CUT_REACH = 2, 9.0  # cuts of one token, and how much less likely than the token they may be
_HAS_DIGIT = Mark.WORD_LIKE | Mark.MIXED | Mark.NUMBERED  # and is no bare number, link or path
_WORD_AFTER_NUMBER = re.compile(r"(\d(?:.*\d)?)([^\W\d_]{2,})")
_DIMENSIONS = re.compile(r"(\d[\d.,/]*)([^\W\d_])(\d[\d.,/]*)")


class CatalogueWords:
    """Proposes a catalogue's words for a token near one, for two tokens that nearly make one, and for run-on words.

    The other generators rank by general frequency, under which a shop's commonest brand may be too rare to be found.

    Args:
        lexicon: The catalogue's words and their log probabilities there, as `Lexicon.to_tree` gives them.
        rivals: (offsets, ids): the words near each common entry, the best first, as ids of the model's lexicon.
        neighbours: What `likeliest_neighbours` gives. Without it, no word is found by its neighbours and its sound.
        counts: As `CatalogueCounts` describes them; entry `i` is word `i + 1` of `lexicon`.
    """

    def __init__(
        self,
        lexicon: Mapping[str, Any] | None = None,
        rivals: Sequence[ArrayLike] = ((0,), ()),
        neighbours: Sequence[Any] = (),
        **counts: Any,
    ) -> None:
        self._neighbours = neighbours
        self._counts = CatalogueCounts.from_settings(counts)
        self._own = Lexicon.from_tree(dict(lexicon)) if lexicon else Lexicon.build(["</s>"], [0], [0], 0)
        self._own.check()
        self._word_ids = np.append(np.int32(0), self._counts.words)
        self._rival_offsets, self._rivals = (np.array(part, np.int32) for part in rivals)
        if not len(self._word_ids) == len(self._own) == len(self._rival_offsets):
            raise ValueError("the lexicon, the rivals and the counts must hold the same words")

    @staticmethod
    def pack(lexicon: Lexicon, counts: CatalogueCounts) -> dict[str, Any]:
        """The settings for `counts`, whose words are ids of `lexicon`."""
        words, log_probs = lexicon.words(np.append(0, counts.words)), np.append(0, counts.log_probs(lexicon))
        own = Lexicon.build(words, log_probs, np.full(len(words), Status.KNOWN), -30, max_letter_model_words=1)
        shared = {name: part for name, part in counts.settings().items() if name != "near"}
        neighbours = likeliest_neighbours(counts, lexicon)
        return {"lexicon": own.to_tree(), "rivals": _rivals(own, counts), "neighbours": neighbours, **shared}

    def bind(self, tables: Tables) -> None:
        self._index = self._counts.index(tables.lexicon)
        self._searcher = self._own.searcher
        self._own_tables = Tables(self._own, {})
        self._expected = None
        if self._neighbours:
            family_of = np.full(len(tables.lexicon), -1, np.int32)
            family_of[self._counts.words] = self._counts.families
            letters = Strings.of(self._own.words(np.arange(1, len(self._own))))
            self._expected = ExpectedWords(family_of, self._counts.words, letters, *self._neighbours)

    def propose(self, batch: Batch) -> list[Candidates]:
        tokens, marks = batch.words, batch.marks
        found = self._parted_from_numbers(batch) if batch.any_marks & _HAS_DIGIT else []
        if rivals := self._index.rivals(tokens, marks, Mark.EDITABLE, self._rival_offsets, self._rivals, LIMITS):
            found.append(Candidates(rivals[0], 1, Rows.singles(rivals[1])))
        found += self._expected_words(batch)
        suspects = self._index.suspects(
            tokens, batch.log_probs, marks, batch.lengths, Mark.EDITABLE, Mark.JOINS_PREVIOUS, EDITS_BY_LENGTH, LIMITS
        )
        if suspects is None:
            return found
        starts, spans, offsets, values, floors, edits = suspects
        letters = batch.vocabulary.spell(Rows(offsets, values), False)
        runs, words = self._searcher.near(letters, edits, floors, EDIT_COST, _MARGIN, _MAX_FOUND)
        if len(runs):
            starts, spans, ids = self._index.plausible(
                tokens, starts, spans, runs, words.values, self._word_ids, LIMITS
            )
            found.append(Candidates(starts, spans, Rows.singles(ids)))
        return found + self._cut(batch)

    def completions(self, typed: str, *limits: Any) -> NDArray[np.int32]:
        """The catalogue's commonest words that begin nearly as `typed` does."""
        return self._word_ids[self._searcher.completions(typed, *limits)]

    def _expected_words(self, batch: Batch) -> list[Candidates]:
        """For a token that has never stood beside its neighbours, what sounds like it and has."""
        if self._expected is None:
            return []
        starts = self._index.unpaired(batch.words, batch.marks, Mark.EDITABLE, batch.lengths, _MIN_SOUND_LENGTH)
        if not len(starts):
            return []
        typed = batch.vocabulary.spell(Rows.singles(batch.words.take(starts)), False)
        starts, words = self._expected.find(batch.words, starts, typed, _MAX_SOUND_SHARE, _SOUND_COST)
        return [Candidates(starts, 1, Rows.singles(words))] if len(starts) else []

    def _cut(self, batch: Batch) -> list[Candidates]:
        """Cuts of unknown tokens into the catalogue's words. Only one that has no clean cut may hide a slip too."""
        unknown = batch.unknown_tokens()
        if not len(unknown.starts):
            return []
        own = Batch(batch.tokens, self._own_tables)
        clean = own.segment(unknown.letters, unknown.log_probs - _CUT_REACH, _CUTS)
        floors = unknown.log_probs.copy()
        floors[clean[0]] = 0
        with_slip = own.segment_with_slip(unknown.letters, floors, _CUTS, EDIT_COST, two_words=True)
        return [self._of_cuts(unknown.starts, *cuts) for cuts in (clean, with_slip) if len(cuts[0])]

    def _of_cuts(self, starts: NDArray[np.int32], rows: NDArray[np.int32], cuts: Rows) -> Candidates:
        return Candidates(starts.take(rows), 1, Rows(cuts.offsets, self._word_ids.take(cuts.values)))

    def _parted_from_numbers(self, batch: Batch) -> list[Candidates]:
        """`60x65shower` and `4x8` with spaces around the letters, if those are a word of the catalogue."""
        starts, phrases = [], []
        for start in np.flatnonzero(batch.marks & _HAS_DIGIT).tolist():
            key = batch.tokens.keys[start]
            parts = _WORD_AFTER_NUMBER.fullmatch(key) or _DIMENSIONS.fullmatch(key)
            if parts and parts[1][-1].isdigit() and parts[2] in self._own:
                starts.append(start)
                phrases.append(batch.vocabulary.ids(parts.groups()))
        return [Candidates(np.array(starts, np.int32), 1, Rows.of(phrases), protected=True)] if starts else []


def _rivals(own: Lexicon, counts: CatalogueCounts) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The setting `rivals`. The other forms of a word are no rivals of it: they go with the same neighbours."""
    common = np.flatnonzero(own.log_probs[1:] >= LIMITS.rare)
    letters = Strings.of(own.words(common + 1))
    edits = EDITS_BY_LENGTH.take(letters.lengths, mode="clip").clip(max=2)
    floors = own.log_probs[common + 1] - np.float32(LIMITS.reach)
    rows, found = own.searcher.near(letters, edits, floors, EDIT_COST, _MARGIN, _MAX_FOUND)
    entries, rivals = common[rows], found.values - 1
    is_rival = counts.families[entries] != counts.families[rivals]
    offsets = entries[is_rival].searchsorted(np.arange(len(counts.words) + 1))
    return offsets.astype(np.int32), counts.words[rivals[is_rival]]
