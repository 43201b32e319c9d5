"""The record of what each source added to a model. `ghmm.building.authority` derives the tables from it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto
from itertools import islice
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ghmm.lm.letter_ngrams import require_numbers
from ghmm.lm.lexicon import Lexicon
from ghmm.lm.spellings import Spellings
from ghmm.support.arrays import Floats, Ints, Octets, Tree, require_array, require_scores
from ghmm.support.checks import require


class Source(StrEnum):
    """Who may teach a model, in rising order of authority."""

    CORPUS = auto()
    CATALOGUE = auto()
    LOG = auto()
    LABELS = auto()
    LISTS = auto()


SOURCES = tuple(Source)

_END_OF_TEXT = b"\xff"  # no part of UTF-8


@dataclass(frozen=True, eq=False)
class Entries:
    """Distinct ids of a lexicon, each with a log probability, or -inf for none, and with `Status` bits."""

    ids: Ints
    log_probs: Floats
    status: Octets

    @classmethod
    def of(cls, ids: ArrayLike = (), log_probs: ArrayLike = -np.inf, status: ArrayLike = 0) -> Self:
        """One log probability or status may stand for all."""
        count = np.size(ids)
        return cls(np.array(ids, np.int32), np.full(count, log_probs, np.float32), np.full(count, status, np.uint8))

    def check(self, lexicon: Lexicon) -> None:
        require_array(self.ids, "the ids of taught words", np.int32, None)
        require_array(self.log_probs, "the frequencies of taught words", np.float32, len(self.ids))
        require_array(self.status, "the statuses of taught words", np.uint8, len(self.ids))
        require(((self.ids > 0) & (self.ids < len(lexicon))).all(), "the id of a taught word is out of range")
        require_scores(self.log_probs[self.log_probs != -np.inf], "the frequencies of taught words")


@dataclass(frozen=True, eq=False)
class Claims:
    """What one source adds to a model, unless a higher one overrules it.

    Attributes:
        words: Its entries for the lexicon.
        typos: The words that it takes for typos, which no lower source may then teach.
        spellings: Its written forms. An empty form says that the key is not to be respelled.
    """

    words: Entries = field(default_factory=Entries.of)
    typos: tuple[str, ...] = ()
    spellings: Spellings = field(default_factory=lambda: Spellings.of({}))

    def to_tree(self) -> Tree:
        return {
            "words": dict(vars(self.words)),
            "typos": _packed(self.typos),
            "spellings": self.spellings.table,
        }

    @classmethod
    def from_tree(cls, tree: Tree) -> Self:
        require_array(tree["spellings"], "a table of taught spellings", np.uint8, None)
        return cls(Entries(**tree["words"]), tuple(_unpacked(tree["typos"])), Spellings(tree["spellings"]))


@dataclass(frozen=True, eq=False)
class Shift:
    """What a fit added to each weight, in log odds, and to the calibration. It can be taken back."""

    weights: Mapping[str, float] = field(default_factory=dict)
    log_temperature: float = 0.0
    log_confidence_slope: float = 0.0
    confidence_shift: float = 0.0

    def to_tree(self) -> Tree:
        return vars(self) | {"weights": [_packed(self.weights), np.array(list(self.weights.values()), np.float64)]}

    @classmethod
    def from_tree(cls, tree: Tree) -> Self:
        names, values = tree["weights"]
        require_array(values, "the shifts of weights", np.float64, None)
        parts: Tree = {"weights": dict(zip(_unpacked(names), values.tolist(), strict=True))}
        return cls(**tree | parts)

    def check(self) -> None:
        calibration = (self.log_temperature, self.log_confidence_slope, self.confidence_shift)
        require_numbers([*self.weights.values(), *calibration], "the shifts of weights")


@dataclass(frozen=True, eq=False)
class Tuning:
    """One call of `tune`.

    Attributes:
        pairs: Each typed text with its acceptable answers.
        method: The learner and its settings, as text.
        weights_only: The pairs teach no words, spellings or fixes.
        shift: What the call did to the weights.
    """

    pairs: tuple[tuple[str, tuple[str, ...]], ...]
    method: str
    weights_only: bool
    shift: Shift

    def to_tree(self) -> Tree:
        texts = _packed(text for typed, answers in self.pairs for text in (typed, *answers))
        answer_counts = np.array([len(answers) for _, answers in self.pairs], np.int32)
        return vars(self) | {"pairs": [texts, answer_counts], "shift": self.shift.to_tree()}

    @classmethod
    def from_tree(cls, tree: Tree) -> Self:
        texts, answer_counts = _unpacked(tree["pairs"][0]), tree["pairs"][1]
        require_array(answer_counts, "the numbers of answers", np.int32, None)
        is_whole = (answer_counts > 0).all() and answer_counts.sum() + len(answer_counts) == len(texts)
        require(is_whole, "the labelled pairs are malformed")
        unread = iter(texts)
        pairs = tuple((next(unread), tuple(islice(unread, count))) for count in answer_counts.tolist())
        parts: Tree = {"pairs": pairs, "shift": Shift.from_tree(tree["shift"])}
        return cls(**tree | parts)


@dataclass(frozen=True, eq=False)
class Sources:
    """The record of a taught model.

    Attributes:
        base: What the model held before. Its words are only those that a source names, with -inf for a new one.
        base_attributes: The attributes that those words had.
        base_alphabet: The alphabet that the lexicon had.
        claims: What each of `SOURCES` says.
        tunings: The calls of `tune`, the earliest first.
        catalogue_shift: What the catalogues did to the weights. None if the base holds one, which cannot be forgotten.
    """

    base: Claims
    base_attributes: Octets
    base_alphabet: str
    claims: Mapping[Source, Claims] = field(default_factory=lambda: dict.fromkeys(SOURCES, Claims()))
    tunings: tuple[Tuning, ...] = ()
    catalogue_shift: Shift | None = field(default_factory=Shift)

    def with_claims(self, source: Source, **changes: Any) -> Self:
        """This record with some fields of one source's claims replaced."""
        return replace(self, claims={**self.claims, source: replace(self.claims[source], **changes)})

    def to_tree(self) -> Tree:
        """The JSON values and arrays that a model file holds."""
        return vars(self) | {
            "base": self.base.to_tree(),
            "claims": {source.value: self.claims[source].to_tree() for source in SOURCES},
            "tunings": [tuning.to_tree() for tuning in self.tunings],
            "catalogue_shift": None if self.catalogue_shift is None else self.catalogue_shift.to_tree(),
        }

    @classmethod
    def from_tree(cls, tree: Tree) -> Self:
        """The reverse of `to_tree`."""
        parts: Tree = {
            "base": Claims.from_tree(tree["base"]),
            "claims": {source: Claims.from_tree(tree["claims"][source]) for source in SOURCES},
            "tunings": tuple(map(Tuning.from_tree, tree["tunings"])),
            "catalogue_shift": None if tree["catalogue_shift"] is None else Shift.from_tree(tree["catalogue_shift"]),
        }
        return cls(**tree | parts)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.from_tree, (self.to_tree(),)

    def check(self, lexicon: Lexicon) -> None:
        """Raises a GhmmError unless tables can be derived from this record and the model's `lexicon`."""
        for claims in (self.base, *self.claims.values()):
            claims.words.check(lexicon)
        shape = len(self.base.words.ids), len(lexicon.attribute_names)
        require_array(self.base_attributes, "the attributes of taught words", np.uint8, *shape)
        require(isinstance(self.base_alphabet, str), "the alphabet must be text")
        for shift in (self.catalogue_shift or Shift(), *(tuning.shift for tuning in self.tunings)):
            shift.check()


def _packed(texts: Iterable[str]) -> Octets:
    """`texts` as an array, since a file's header has little room."""
    return np.frombuffer(b"".join(text.encode(errors="surrogatepass") + _END_OF_TEXT for text in texts), np.uint8)


def _unpacked(texts: Octets) -> list[str]:
    require_array(texts, "a table of taught texts", np.uint8, None)
    return [text.decode(errors="surrogatepass") for text in texts.tobytes().split(_END_OF_TEXT)[:-1]]
