"""A batch of texts as generators see it."""

from dataclasses import dataclass

import numpy as np

from ghmm.arrays import Floats, Ints, lazy
from ghmm.kernels import segments, states
from ghmm.kernels.rows import Rows, Strings
from ghmm.kernels.words import Vocabulary
from ghmm.lm.lexicon import Status
from ghmm.lm.tables import PHRASES, Tables
from ghmm.text.marks import Mark
from ghmm.text.tokens import Tokens


@dataclass(slots=True)
class Candidates:
    """Proposals: `phrases[i]`, a row of word ids, in the place of `spans[i]` tokens from token `starts[i]`.

    Those that read a protected token, cross punctuation, give a barred word or change nothing are dropped. So are
    those that add less than `least_gain` to the text's log probability under its most favourable bigram model.
    """

    starts: Ints
    spans: Ints | int
    phrases: Rows
    least_gain: float = -np.inf


class Batch:
    """The tokens of some texts, with an item for each token in every array. Indices are int32 and scores float32."""

    def __init__(self, tokens: Tokens, tables: Tables) -> None:
        self.tokens = tokens
        self.tables = tables
        self.vocabulary = Vocabulary(tables.lexicon.index)
        """Turns spellings into ids (`ids`) and back (`spell`), also those that the lexicon lacks."""
        self.words = self.vocabulary.ids(tokens.keys)
        self.log_probs, self.status, self.lengths = self.vocabulary.describe(self.words)
        self.gains = {name: model.index.between(self.words) for name, model in tables.language_models.items()}
        """By language model: each token's bigram gain after the token before."""
        self.marks = tokens.marks | self._pins()

    def _pins(self) -> Ints:
        pinned = (self.status & Status.PINNED) != 0
        if PHRASES in self.gains:
            continues_phrase = self.gains[PHRASES] > 0
            pinned |= continues_phrase | np.roll(continues_phrase, -1)
        return pinned.astype(np.int32) * Mark.PINNED

    def __len__(self) -> int:
        return len(self.words)

    @lazy
    def editable(self) -> Ints:
        """The indices of the tokens that may be changed."""
        return (self.marks & Mark.EDITABLE).nonzero()[0].astype(np.int32)

    @lazy
    def known(self) -> np.typing.NDArray[np.bool_]:
        """Whether each token is a known word."""
        return (self.status & Status.KNOWN).astype(np.bool_)

    @lazy
    def fit(self) -> Floats:
        """Each token's bigram gains with both its neighbours, under the language model that favours it most."""
        fit = np.zeros(len(self), np.float32)
        for place, gains in enumerate(self.gains.values()):
            both = gains[:-1] + gains[1:]
            fit[:-1] = np.maximum(fit[:-1], both) if place else both
        return fit

    def runs(self, span: int) -> Ints:
        """The first indices of the runs of `span` tokens that one state may read."""
        if span == 1:
            return self.editable
        joined = self.marks[1:] & Mark.JOINS_PREVIOUS
        for _ in range(span - 2):
            joined = joined[:-1] & joined[1:]
        return joined.nonzero()[0].astype(np.int32)

    def typed_words(self, starts: Ints, spans: Ints | int = 1) -> Rows:
        """The word ids of each run of tokens."""
        return states.runs(self.words, starts, each(spans, len(starts)))

    def letters(self, starts: Ints, spans: Ints | int = 1) -> Strings:
        """The letters of each run of tokens, without spaces."""
        return self.vocabulary.spell(self.typed_words(starts, spans), False)

    def near(
        self, typed: Strings, distances: Ints | int, floors: Floats, edit_cost: float, margin: float, limit: int
    ) -> tuple[Ints, Rows]:
        """Other known words within `distances` edits (3 at most; a swap is one), with the index of their string.

        A word scores its log probability less `edit_cost` for each edit. It must reach the string's floor, and be among
        the string's best `limit` and within `margin` of its best. The higher the floor, the shorter the search.
        """
        searcher = self.tables.lexicon.searcher
        rows, words = searcher.near(typed, each(distances, len(typed)), floors, edit_cost, margin, limit)
        return rows, Rows.singles(words)

    def segment(self, typed: Strings, floors: Floats, limit: int) -> tuple[Ints, Rows]:
        """Each string's likeliest `limit` cuts (8 at most) into listed words whose log probabilities reach its floor."""
        return segments.segment(self.tables.lexicon.index, typed, floors, limit)

    def halve(self, typed: Strings, floors: Floats, limit: int, anchor: float = np.inf) -> tuple[Ints, Rows]:
        """Like `segment`, into two words. One may be unlisted if the other's log probability reaches `anchor`."""
        return segments.halve(self.vocabulary, typed, floors, anchor, limit)

    def segment_with_slip(
        self, typed: Strings, floors: Floats, limit: int, edit_cost: float, two_words: bool = False
    ) -> tuple[Ints, Rows]:
        """Like `segment`, into known words, one of which is an edit away from its piece at the price of `edit_cost`."""
        return segments.segment_with_slip(self.tables.lexicon.searcher, typed, floors, edit_cost, two_words, limit)


def each(values: Ints | int, count: int) -> Ints:
    """`values` as an array of `count` items."""
    if isinstance(values, np.ndarray):
        return values
    filled = np.empty(count, np.int32)
    filled.fill(values)
    return filled
