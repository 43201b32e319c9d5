"""A batch of texts as generators see it."""

from dataclasses import dataclass

import numpy as np

from ghmm.kernels import one_edit, segments
from ghmm.kernels.rows import Rows, Strings
from ghmm.kernels.runs import select
from ghmm.kernels.vocabulary import Vocabulary
from ghmm.lm.tables import PHRASES, Tables
from ghmm.support.arrays import Doubles, Floats, Ints
from ghmm.text.marks import Mark
from ghmm.text.tokens import Tokens

EDIT_COST = 4.0
"""What an edit is taken to cost, in natural logs, before the error models price it."""

_RARE = -16.0


@dataclass(slots=True)
class Candidates:
    """Proposals: `phrases[i]`, a row of word ids, in the place of `spans[i]` tokens from token `starts[i]`.

    Those that read a protected token, cross punctuation, give a barred word or change nothing are dropped. The other
    attributes drop more before any feature is computed. With

        lm_gain = log P(text with the candidate) - log P(typed text), under the most favourable bigram model
        estimate = lm_gain - EDIT_COST * (letter edits + added spaces)

    Attributes:
        starts, spans: int32, of shape (candidates,); `spans` may be one number for all.
        least_gain: A candidate needs `lm_gain >= least_gain`.
        margin: It needs `estimate >= best - margin`, where `best` is the highest estimate at its start among the
            candidates that have a margin.
        reach: A bigram model that would have to add more than this to reach `least_gain` is not consulted.
        protected: A candidate may also replace one code or word in another script (`Mark.WORD_LIKE`).
    """

    starts: Ints
    spans: Ints | int
    phrases: Rows
    least_gain: float = -np.inf
    margin: float = np.inf
    reach: float = np.inf
    protected: bool = False


@dataclass(slots=True)
class Runs:
    """Runs of tokens, in order of their start."""

    starts: Ints
    spans: Ints
    letters: Strings
    """Without spaces."""
    log_probs: Floats
    """The sum of the tokens' unigram log probabilities."""
    fitted: Floats
    """That sum plus the bigram gains into, within and out of the run, under the model that favours it most."""


class Batch:
    """The tokens of some texts, with an item for each token in every array. Indices are int32 and scores float32."""

    expected_errors: Doubles  # (tokens, 2); set while scoring, if the model has a typo rate

    def __init__(self, tokens: Tokens, tables: Tables) -> None:
        self.tokens = tokens
        self.tables = tables
        self.vocabulary = Vocabulary(tables.lexicon.index)
        """Turns spellings into ids (`ids`) and back (`spell`), also those that the lexicon lacks."""
        self.words = self.vocabulary.ids(tokens.keys)
        self.log_probs, self.status, self.lengths = self.vocabulary.describe(self.words)
        self.gains = {name: model.index.between(self.words) for name, model in tables.language_models.items()}
        """By language model: each token's bigram gain after the token before."""
        self.marks = tokens.marks
        if PHRASES in self.gains:
            continues_phrase = self.gains[PHRASES] > 0
            self.marks = (
                self.marks | (continues_phrase | np.roll(continues_phrase, -1)).astype(np.int32) * Mark.IN_PHRASE
            )
        self._selections: dict[tuple[int, int, bool | None, float], Runs] = {}

    def __len__(self) -> int:
        return len(self.words)

    def select(self, fewest: int = 1, most: int = 1, doubtful: bool | None = None, rare: float = _RARE) -> Runs:
        """The runs of `fewest` to `most` tokens that one state may read.

        `doubtful` picks those that do, or do not, hold a token that is unknown or has a log probability below `rare`.
        """
        key = (fewest, most, doubtful, rare)
        runs = self._selections.get(key)
        if runs is None:
            # Most queries have no doubtful token, and then no run of any length holds one.
            singles = self._selections.get((1, 1, True, _RARE))
            if doubtful and rare <= _RARE and singles is not None and not len(singles.starts):
                return singles
            gains, wanted = list(self.gains.values()), -1 if doubtful is None else doubtful
            found = select(self.vocabulary, self.words, self.marks, gains, fewest, most, wanted, rare)
            runs = self._selections[key] = Runs(*found)
        return runs

    def near(
        self, typed: Strings, distances: Ints | int, floors: Floats, edit_cost: float, margin: float, limit: int
    ) -> tuple[Ints, Rows]:
        """Other known words within `distances` edits (3 at most; a swap is one), with the index of their string.

        A word scores its log probability less `edit_cost` for each edit, and twice that for a third. It must reach the
        string's floor, and be among its best `limit` and within `margin` of its best.
        The higher the floor, the shorter the search.
        """
        return self.tables.lexicon.searcher.near(typed, distances, floors, edit_cost, margin, limit)

    def near_listed(self, typed: Strings, floors: Floats, limit: int) -> tuple[Ints, Rows]:
        """Like `near`, the likeliest words one edit away that are listed but not known. The edit is not priced.

        Every edit is tried, so this is for a few strings. A floor of 0 skips its string.
        """
        lexicon = self.tables.lexicon
        return one_edit.near_listed(lexicon.index, typed, lexicon.letter_codes, floors, limit)

    def segment(self, typed: Strings, floors: Floats, limit: int) -> tuple[Ints, Rows]:
        """Each string's likeliest `limit` cuts (8 at most) into listed words that together reach its floor."""
        return segments.segment(self.tables.lexicon.index, typed, floors, limit)

    def halve(self, typed: Strings, floors: Floats, limit: int, anchor: float = np.inf) -> tuple[Ints, Rows]:
        """Like `segment`, into two words. One may be unlisted if the other's log probability reaches `anchor`."""
        return segments.halve(self.vocabulary, typed, floors, anchor, limit)

    def segment_with_slip(
        self,
        typed: Strings,
        floors: Floats,
        limit: int,
        edit_cost: float,
        two_words: bool = False,
        common: float = np.inf,
    ) -> tuple[Ints, Rows]:
        """Like `segment`, into known words, one of which is an edit away from its piece.

        The edit is priced at `edit_cost`, which is also how far a cut may trail the string's best. A piece that is a
        known word with a log probability above `common` is taken to be right.
        """
        searcher = self.tables.lexicon.searcher
        return segments.segment_with_slip(searcher, typed, floors, edit_cost, common, two_words, limit)
