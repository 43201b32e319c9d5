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

KINDS = ("keep", "non-word", "real-word", "split", "merge", "transfer")
"""State types as the weights see them: an in-word state keeps its token, or changes an unknown or a known word."""

KIND_TYPES = (*[StateType.IN_WORD] * 3, StateType.SPLIT, StateType.MERGE, StateType.TRANSFER)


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
    """Facts about the phrases of some states."""

    rarest: Ints
    """The id of each phrase's rarest word."""
    measures: Floats
    """The columns that `SUMMARY_COLUMNS` names."""


SUMMARY_COLUMNS = (
    "total",  # log probability of all the words
    "rarest",  # of the rarest
    "commonest",
    "words",
    "first_length",
    "last_length",
    "least_length",
    "last_word",  # an id
    "status",  # this and the rest are of the rarest word
    "listed",
    "spelling",  # the letter model's log probability for each letter
)
SURROUNDING_COLUMNS = (
    "first_marks",  # of the tokens read
    "last_marks",
    "previous_marks",
    "next_marks",
    "sentence_length",  # editable tokens
    "other_unknown",  # the sentence's other unknown words in small letters
    "unknown_share",
    "hump",  # where the first token turns from one case to the other, or 0
    "other_odd",  # the sentence's other tokens that look short of a space
    "other_rare",  # its other words with a log probability below -12, but for `other_unknown`
    "rare_share",
)
DIFFERENCE_COLUMNS = (
    "distance",  # edits; a swap is one, and a stretched word is one from its source
    "length",  # of the typed letters
    "growth",  # intended letters less typed letters
    "first_changed",
    "last_changed",
    "only_repeats",  # the two agree but for repeated letters
    "only_apostrophes",
    "anagram",
    "stretched",  # only_repeats, the typed word is longer, and it has a letter three times running
    "apostrophes_added",
    "appended",  # the code point of a last letter that the intended word adds, else 0
    "truncated",  # the code point of a last letter that it drops, else 0
)


@dataclass(eq=False)
class States:
    """State `i` gives `phrases[i]` for `spans[i]` tokens from token `starts[i]`; its further columns hold its nulls."""

    batch: Batch
    starts: Ints
    spans: Ints
    kinds: Ints
    """Indices into `KINDS`."""
    sources: Ints
    """Bit `g` is set if the model's generator `g` proposed the state."""
    phrases: Rows

    def __len__(self) -> int:
        return len(self.starts)

    def __iter__(self) -> Iterator[State]:
        return map(State, self.typed, self.texts, (KIND_TYPES[kind] for kind in self.kinds.tolist()))

    def take(self, chosen: Ints) -> "States":
        """The states with these indices."""
        columns = (self.starts[chosen], self.spans[chosen], self.kinds[chosen], self.sources[chosen])
        return States(self.batch, *columns, self.phrases.take(chosen))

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
        return surroundings(self.batch.marks, self.batch.status, self.batch.log_probs, self.starts, self.spans)
