"""What the other words of a text say of a change: how well its writer spells, and which words it uses."""

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Batch, Formula, Formulas, Mark, Measures, States, Tables

_USUAL_SHARE = 0.03  # of a text's words that the list takes for misspellings
_PRIOR_MISSPELLINGS = 0.3  # added to the count that is found and to the usual one, so that a short text says little


class RestOfText:
    """Feature: the text's other misspellings, and whether it has the typed word or the proposed one elsewhere."""

    changes_only = True

    def bind(self, tables: Tables) -> None:
        lexicon = tables.lexicon
        self._misspelling = np.zeros(1, np.uint8)  # by word id; the last is for unlisted words
        if "misspelling" in lexicon.attribute_names:
            self._misspelling = lexicon.attributes[:, lexicon.attribute_names.index("misspelling")].copy()
        columns = Measures(["misspellings", "repeated", "attested"], self._measure)
        formulas = [
            Formula("misspellings", columns.misspellings, "common misspellings in the text", knots=(-1, 0, 1, 3)),
            Formula("repeated", columns.repeated, "the text has the typed word again"),
            Formula("attested", columns.attested, "the text has the proposed word elsewhere"),
        ]
        self.emissions = Formulas(formulas, prefix="text.", group="the rest of the text")

    def _measure(self, states: States) -> NDArray[np.float32]:
        """Shape (states, 3)."""
        batch, starts = states.batch, states.starts
        texts = batch.tokens.text_indices(np.arange(len(batch)))
        # One number for each word of each text.
        text_codes = texts.astype(np.int64) << 32
        codes = text_codes + batch.words
        distinct, places, counts = np.unique(codes, return_inverse=True, return_counts=True)
        is_repeated = counts[places[starts]] > 1
        is_single = states.phrases.lengths == 1
        is_attested = is_single & np.isin(text_codes[starts] + states.summary.rarest, distinct)
        misspellings = self._log_excess(batch, texts)[starts]
        return np.column_stack([misspellings, is_repeated, is_attested]).astype(np.float32)

    def _log_excess(self, batch: Batch, texts: NDArray[np.intp]) -> NDArray[np.float64]:
        """For each token: log(expected misspellings among the other words of its text / the usual number)."""
        is_word = batch.marks & Mark.EDITABLE > 0
        log_odds = (self._misspelling.take(batch.words, mode="clip") - 128.0) / 16  # see `Vocabulary`
        chances = is_word / (1 + np.exp(-log_odds))
        found = np.bincount(texts, chances)[texts] - chances
        usual = _USUAL_SHARE * (np.bincount(texts, is_word)[texts] - is_word)
        return np.asarray(np.log((found + _PRIOR_MISSPELLINGS) / (usual + _PRIOR_MISSPELLINGS)), np.float64)
