"""A batch of texts as generators see it."""

from dataclasses import dataclass

import numpy as np

from ghmm.kernels.rows import Rows, Strings
from ghmm.kernels.runs import Selection, TokenTable
from ghmm.kernels.searches import Cuts, CutsWithSlip, Halves, ListedNeighbours, Search
from ghmm.kernels.vocabulary import Vocabulary
from ghmm.lm.tables import PHRASES, Tables
from ghmm.support.arrays import Doubles, Floats, Ints
from ghmm.text.marks import Mark
from ghmm.text.tokens import Tokens

EDIT_COST = 4.0  # what an edit is taken to cost, in natural logs, before the error models price it

_RARE_LOG_PROB = -16.0
_DOUBTFUL, _UNKNOWN = Selection(doubtful=True, rare=_RARE_LOG_PROB), Selection(doubtful=True, rare=-np.inf)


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
    """Runs of tokens, in order of their start.

    Attributes:
        starts, spans: The first token of each run, and how many it has.
        letters: Their spelling, without spaces.
        log_probs: The sum of their unigram log probabilities.
        fitted: That sum plus the bigram gains into, within and out of the run, under the model that favours it most.
    """

    starts: Ints
    spans: Ints
    letters: Strings
    log_probs: Floats
    fitted: Floats


_NO_INTS, _NO_FLOATS = np.zeros(0, np.int32), np.zeros(0, np.float32)
_NO_RUNS = Runs(_NO_INTS, _NO_INTS, Strings.of(()), _NO_FLOATS, _NO_FLOATS)


class Batch:
    """The tokens of some texts. Every array has an item for each token; indices are int32 and scores float32.

    Attributes:
        tokens: The texts, and each token's spelling (`keys`) and offsets.
        tables: The model's lexicon and n-gram models.
        vocabulary: Turns spellings into ids (`ids`) and back (`spell`), also those that the lexicon lacks.
        words: Each token's id in `vocabulary`.
        log_probs, status, lengths: Its unigram log probability, `Status` bits and number of letters.
        marks: Its `Mark` bits.
        any_marks: The bits that any token has, as one integer: a quick way to see that there is nothing to do.
        gains: By language model, log P(token | token before) - log P(token).
        table: The same, as the compiled searches read it.
        expected_errors: Of shape (tokens, 2). Set while scoring, if the model has a typo rate.
    """

    expected_errors: Doubles

    def __init__(self, tokens: Tokens, tables: Tables) -> None:
        self.tokens = tokens
        self.tables = tables
        self.vocabulary = Vocabulary(tables.lexicon.index)
        self.words = self.vocabulary.ids(tokens.keys)
        self.log_probs, self.status, self.lengths = self.vocabulary.describe(self.words)
        self.gains = {name: model.index.between(self.words) for name, model in tables.language_models.items()}
        self.marks = tokens.marks
        if PHRASES in self.gains and np.count_nonzero(continues_phrase := self.gains[PHRASES] > 0):
            in_phrase = continues_phrase | np.roll(continues_phrase, -1)
            self.marks = self.marks | in_phrase.astype(np.int32) * Mark.IN_PHRASE
        self.table = TokenTable(self.vocabulary, self.words, self.marks, list(self.gains.values()))
        self.any_marks = self.table.any_marks

    def __len__(self) -> int:
        return len(self.words)

    def select(
        self, fewest: int = 1, most: int = 1, doubtful: bool | None = None, rare: float = _RARE_LOG_PROB
    ) -> Runs:
        """The runs of `fewest` to `most` tokens that one state may read.

        `doubtful` picks those that do, or do not, hold a token that is unknown or has a log probability below `rare`.
        """
        found = self.table.select(Selection(min_span=fewest, max_span=most, doubtful=doubtful, rare=rare))
        return Runs(*found) if found else _NO_RUNS

    def doubtful_tokens(self) -> Runs:
        """The editable tokens that are unknown or rare."""
        found = self.table.select(_DOUBTFUL)
        return Runs(*found) if found else _NO_RUNS

    def unknown_tokens(self) -> Runs:
        """The editable tokens that are not known words."""
        found = self.table.select(_UNKNOWN)
        return Runs(*found) if found else _NO_RUNS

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
        return self._search(ListedNeighbours(alphabet=self.tables.lexicon.alphabet, limit=limit), typed, floors)

    def segment(self, typed: Strings, floors: Floats, limit: int) -> tuple[Ints, Rows]:
        """Each string's likeliest `limit` cuts (8 at most) into listed words that together reach its floor."""
        return self._search(Cuts(limit=limit), typed, floors)

    def halve(self, typed: Strings, floors: Floats, limit: int, anchor: float = np.inf) -> tuple[Ints, Rows]:
        """Like `segment`, into two words. One may be unlisted if the other's log probability reaches `anchor`."""
        return self._search(Halves(limit=limit, anchor=anchor), typed, floors)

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
        search = CutsWithSlip(limit=limit, edit_cost=edit_cost, two_words=two_words, common=common)
        return self._search(search, typed, floors)

    def _search(self, search: Search, typed: Strings, floors: Floats) -> tuple[Ints, Rows]:
        return search.of_strings(self.vocabulary, self.tables.lexicon.searcher, typed, floors)
