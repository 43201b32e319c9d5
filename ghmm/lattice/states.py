"""The hidden states of a batch, as parallel arrays."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ghmm.kernels import edits
from ghmm.kernels.candidates import with_kept
from ghmm.kernels.rows import Rows, Strings
from ghmm.kernels.runs import runs, surroundings
from ghmm.lattice.batch import Batch
from ghmm.results import StateType
from ghmm.support.arrays import Floats, Ints
from ghmm.support.lazy import lazy

# State types as the weights see them: an in-word state keeps its token, or changes an unknown or a known word.
KINDS = ("keep", "non-word", "real-word", "split", "merge", "transfer")
KIND_TYPES = (*[StateType.IN_WORD] * 3, StateType.SPLIT, StateType.MERGE, StateType.TRANSFER)

_RARE_LOG_PROB = -12.0  # below this, `surroundings` counts a word as rare


@dataclass(frozen=True, slots=True)
class State:
    """One state, as plain features see it. Words are in lower case, with one space between them."""

    typed: str
    text: str
    type: StateType

    @property
    def changed(self) -> bool:
        """Whether the state gives anything but what was typed."""
        return self.typed != self.text


@dataclass(slots=True)
class Summary:
    """Facts about the phrases of some states.

    Attributes:
        rarest: The id of each phrase's rarest word.
        measures: Of shape (states, len(SUMMARY_COLUMNS)); `ghmm.toolkit.measures` describes the columns.
    """

    rarest: Ints
    measures: Floats


@dataclass(eq=False)
class States:
    """State `i` gives `phrases[i]` in the place of `spans[i]` tokens from token `starts[i]` of `batch`.

    Attributes:
        starts, spans: int32, of shape (states,).
        kinds: Indices into `KINDS`.
        sources: Bit `g` is set if the model's generator `g` proposed the state.
        phrases: A row of word ids for each state.
    """

    batch: Batch
    starts: Ints
    spans: Ints
    kinds: Ints
    sources: Ints
    phrases: Rows

    def __len__(self) -> int:
        return len(self.starts)

    def __iter__(self) -> Iterator[State]:
        return map(State, self.typed, self.texts, (KIND_TYPES[kind] for kind in self.kinds.tolist()))

    def take(self, chosen: Ints) -> "States":
        """The states with these indices."""
        columns = (self.starts[chosen], self.spans[chosen], self.kinds[chosen], self.sources[chosen])
        return States(self.batch, *columns, self.phrases.take(chosen))

    def followed_by(self, others: "States") -> "States":
        """These states and then `others`, which are of the same batch."""
        names = ("starts", "spans", "kinds", "sources")
        columns = {name: np.concatenate((getattr(self, name), getattr(others, name))) for name in names}
        offsets = np.concatenate((self.phrases.offsets, others.phrases.offsets[1:] + self.phrases.offsets[-1]))
        phrases = Rows(offsets, np.concatenate((self.phrases.values, others.phrases.values)))
        return States(self.batch, phrases=phrases, **columns)

    def with_kept(self, chosen: Ints | None = None) -> "States":
        """A state that keeps each token of the batch, boundaries included, and then the `chosen` states, or all."""
        indices = np.arange(len(self), dtype=np.int32) if chosen is None else chosen
        columns = (self.starts, self.spans, self.kinds, self.sources)
        return States(self.batch, *with_kept(self.batch.words, indices, columns, self.phrases))

    @lazy
    def typed_phrases(self) -> Rows:
        """The word ids that each state reads."""
        return runs(self.batch.words, self.starts, self.spans)

    @lazy
    def typed(self) -> Strings:
        """What each state reads."""
        return self.batch.vocabulary.spell(self.typed_phrases)

    @lazy
    def texts(self) -> Strings:
        """What each state gives."""
        return self.batch.vocabulary.spell(self.phrases)

    @lazy
    def typed_letters(self) -> Strings:
        """`typed` without spaces."""
        return self.batch.vocabulary.spell(self.typed_phrases, False)

    @lazy
    def letters(self) -> Strings:
        """`texts` without spaces."""
        return self.batch.vocabulary.spell(self.phrases, False)

    @lazy
    def typed_summary(self) -> Summary:
        """Facts about the words read."""
        return Summary(*self.batch.vocabulary.summarize(self.typed_phrases))

    @lazy
    def summary(self) -> Summary:
        """Facts about the words given."""
        return Summary(*self.batch.vocabulary.summarize(self.phrases))

    @lazy
    def differences(self) -> Floats:
        """How `letters` differ from `typed_letters`, in the columns that `DIFFERENCE_COLUMNS` names."""
        return edits.compare(self.typed_letters, self.letters)

    @lazy
    def surroundings(self) -> Floats:
        """What stands around the tokens read, in the columns that `SURROUNDING_COLUMNS` names."""
        batch = self.batch
        return surroundings(batch.marks, batch.status, batch.log_probs, self.starts, self.spans, _RARE_LOG_PROB)
