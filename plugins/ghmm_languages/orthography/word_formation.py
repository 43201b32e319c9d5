"""Evidence that an unknown token is a right word: no list holds every inflection and compound."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import (
    KINDS,
    Affixes,
    Batch,
    Formula,
    Formulas,
    Lexicon,
    Measures,
    Rows,
    States,
    Status,
    Tables,
    measures,
)
from ghmm_languages.orthography.compounds import COMPOUND_COLUMNS, Compounds

COLUMNS = (
    *(f"{side}.{name}" for side in ("suffix", "prefix") for name in Affixes.SUPPORT_COLUMNS),
    *(f"compound.{name}" for name in COMPOUND_COLUMNS),
)

_WORDS_FOR_AFFIXES = 40_000  # the commonest; rarer entries are often misspelled
_CACHED_TOKENS = 50_000


class WordFormation:
    """Feature: an unknown typed word is an inflection, a derivation or a compound of known words.

    Args:
        linking_letters, function_words, shortest_part: See `Compounds`.
        suffixes, prefixes: The alternations of `Affixes`, which `fit` learns from the lexicon.
        of_proposals: An unknown word that is proposed is measured too.
    """

    changes_only = True

    def __init__(
        self,
        linking_letters: Sequence[str] = (),
        function_words: Sequence[str] = (),
        shortest_part: int = 3,
        suffixes: str = "",
        prefixes: str = "",
        of_proposals: bool = False,
    ) -> None:
        self._of_proposals = of_proposals
        self._writes_compounds = bool(linking_letters)
        self._compounds = Compounds(linking_letters, function_words, shortest_part)
        self._affixes = Affixes(suffixes), Affixes(prefixes, prefixes=True)
        self.weights = {"formation.compound": -2.0}

    def fit(self, tables: Tables, pairs: Sequence[tuple[str, str]] = ()) -> dict[str, Any]:
        """The settings with what the lexicon shows of affixes and function words."""
        lexicon = tables.lexicon
        words = lexicon.words(lexicon.commonest(_WORDS_FOR_AFFIXES))
        affixes = {"suffixes": Affixes.fit(words), "prefixes": Affixes.fit(words, prefixes=True)}
        return self._compounds.fit(tables) | affixes

    def bind(self, tables: Tables) -> None:
        self._lexicon = tables.lexicon
        self._cache: dict[str, NDArray[np.float32]] = {}
        formulas = list(_formulas(Measures(COLUMNS, self._of_typed), self._writes_compounds))
        if self._of_proposals:
            formulas += _formulas_of_proposal(Measures(COLUMNS, self._of_proposed))
        self.emissions = Formulas(formulas, prefix="formation.", group="how words are formed")

    def measure(self, words: Sequence[str], lexicon: Lexicon) -> NDArray[np.float32]:
        """Shape (words, COLUMNS)."""
        blocks = [affixes.support(words, lexicon) for affixes in self._affixes]
        return np.hstack([*blocks, self._compounds.readings(words, lexicon)])

    def _of_typed(self, states: States) -> NDArray[np.float32]:
        """Shape (states, COLUMNS); zeros unless the state reads one unknown token."""
        return self._of_unknown(states.batch, states.batch.words[states.starts], states.spans == 1)

    def _of_proposed(self, states: States) -> NDArray[np.float32]:
        """The same for the word that it gives."""
        return self._of_unknown(states.batch, states.summary.rarest, states.phrases.lengths == 1)

    def _of_unknown(self, batch: Batch, ids: NDArray[np.int32], is_single: NDArray[np.bool_]) -> NDArray[np.float32]:
        table = np.zeros((len(ids), len(COLUMNS)), np.float32)
        _, status, _ = batch.vocabulary.describe(ids)
        (rows,) = ((status & Status.KNOWN == 0) & is_single).nonzero()
        if len(rows):
            distinct, word_of_row = np.unique(ids[rows], return_inverse=True)
            words = list(batch.vocabulary.spell(Rows.singles(distinct)))
            if len(self._cache) > _CACHED_TOKENS:
                self._cache = {}
            cache = self._cache  # another thread may start a new one
            if new := [word for word in words if word not in cache]:
                cache.update(zip(new, self.measure(new, self._lexicon), strict=True))
            table[rows] = np.array([cache[word] for word in words])[word_of_row]
        return table


def _formulas_of_proposal(proposed: Measures) -> Iterator[Formula]:
    """An unlisted word is about as common as its relatives, or as its parts."""
    for name, measure, description, knots in (
        ("suffix", "suffix.frequency", "known words that differ from it by a suffix", (0, 8, 12, 16)),
        ("prefix", "prefix.frequency", "known words that differ from it by a prefix", (0, 8, 12, 16)),
        ("part", "compound.rarest_part", "its rarest part", (0, 6, 12)),
    ):
        description = f"the proposed word is unknown: log frequency of {description}"
        yield Formula(f"proposed.{name}", proposed[measure], description, knots=knots)


def _formulas(typed: Measures, has_compounds: bool) -> Iterator[Formula]:
    for side in ("suffix", "prefix"):
        relatives = f"known words that differ from the typed one by a {side}"
        yield Formula(f"{side}.best", typed[f"{side}.best"], f"the surest of the {relatives}", knots=(0, 0.2, 0.5, 1))
        yield Formula(f"{side}.total", typed[f"{side}.total"], f"the weighted count of {relatives}", knots=(0, 1, 2, 5))
        yield Formula(
            f"{side}.frequency", typed[f"{side}.frequency"], f"log frequency of the {relatives}", knots=(0, 8, 12, 16)
        )
    compound = typed["compound.found"]
    yield Formula("compound", compound, "the typed word is a compound of known words")
    yield Formula(
        "compound.rarest", typed["compound.rarest_part"], "log frequency of its rarest part", knots=(4, 8, 12)
    )
    yield Formula("compound.shortest", typed["compound.shortest_part"], "letters in its shortest part", knots=(3, 4, 6))
    yield Formula("compound.parts", typed["compound.parts"], "the number of its parts", knots=(2, 4))
    # This also covers a compound with a typo. A missing space is mostly beside a very common word.
    split = (measures.kind == KINDS.index("split")) * float(has_compounds)
    yield Formula("split", split, "a split, in a language that writes compounds as one word")
    yield Formula(
        "split.commonest",
        split * measures.proposed.commonest,
        "log frequency of its commonest word",
        knots=(-10, -7.5, -6),
    )
