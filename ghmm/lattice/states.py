"""The hidden states of a batch, as parallel arrays."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ghmm.arrays import Floats, Ints, lazy
from ghmm.kernels import edits
from ghmm.kernels.rows import Rows, Strings
from ghmm.lattice.batch import Batch, each
from ghmm.results import StateType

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


class Summary(NamedTuple):
    """Facts about the phrases of some states."""

    rarest: Ints
    """The id of each phrase's rarest word."""
    measures: Floats
    """The columns that `SUMMARY_COLUMNS` names: three log probabilities, a count and three word lengths."""


SUMMARY_COLUMNS = ("total", "rarest", "commonest", "words", "first_length", "last_length", "least_length")
DIFFERENCE_COLUMNS = (
    "distance",  # edits, a swap counting as one
    "length",  # of the typed letters
    "growth",  # intended letters less typed letters
    "first_changed",
    "last_changed",
    "only_repeats",  # the two agree but for repeated letters
    "only_apostrophes",
    "anagram",
    "stretched",  # only_repeats, and a letter was typed three times running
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

    def with_kept(self) -> "States":
        """A state that keeps each token of the batch, boundaries included, and then these states."""
        count = len(self.batch)
        indices, zeros = np.arange(count, dtype=np.int32), np.zeros(count, np.int32)
        return States(
            self.batch,
            np.concatenate((indices, self.starts)),
            np.concatenate((each(1, count), self.spans)),
            np.concatenate((zeros, self.kinds)),
            np.concatenate((zeros, self.sources)),
            Rows(
                np.concatenate((indices, self.phrases.offsets + count)),
                np.concatenate((self.batch.words, self.phrases.values)),
            ),
        )

    @lazy
    def typed_phrases(self) -> Rows:
        """The word ids that each state reads."""
        return self.batch.typed_words(self.starts, self.spans)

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
