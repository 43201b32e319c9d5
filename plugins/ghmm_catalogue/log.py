"""Corrects a search log, so that it can be learned from."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from ghmm import Corrector, Edit
from ghmm.toolkit import Correction, Progress, Status, apply_edits
from ghmm_catalogue.passages import Passages, tokenizer_of

_MAX_QUERIES = 300_000  # distinct ones; the commonest are read
_MAX_QUERY_LENGTH = 300  # characters
_OFTEN = 5  # uses; rarer words are not meant merely because they were typed


@dataclass(frozen=True)
class CorrectedLog:
    """A search log after correction.

    Attributes:
        queries: Each distinct query as typed and as it was probably meant, with its count.
        uses: How often each word was typed.
        corrections: The count of each (typed, intended) phrase, in lower case.
        typos: The unknown words that were mostly corrected in one way, with that correction.
    """

    queries: list[Correction]
    uses: dict[str, float]
    corrections: Counter[tuple[str, str]]
    typos: dict[str, str]


def correct_log(
    corrector: Corrector,
    log: Mapping[str, float],
    catalogue_uses: Mapping[str, float],
    verdicts: Mapping[str, str],
    progress: Progress,
) -> CorrectedLog:
    """`log` as corrected, but for the words that are typed too often to be slips, such as a rival's brand.

    A word is more often typed right than wrong. So a frequent word stands if it is commoner than its correction is in
    the log and would be, going by the catalogue. So does a word that means itself in `verdicts`.
    """
    texts = sorted((text for text in log if len(text) <= _MAX_QUERY_LENGTH), key=lambda text: -log[text])[:_MAX_QUERIES]
    uses = Passages.read(corrector.model, {text: log[text] for text in texts}).uses()
    log_to_catalogue = sum(uses.values()) / sum(catalogue_uses.values())
    lexicon, fold = corrector.model.tables.lexicon, tokenizer_of(corrector.model).rules.fold

    def is_meant(edit: Edit) -> bool:
        typed, intended = fold(edit.typed), fold(edit.replacement).split()
        if typed in verdicts:
            return verdicts[typed] == typed
        if uses.get(typed, 0) < _OFTEN:
            return False
        (word,) = lexicon.ids([typed])
        is_misspelling = word >= 0 and lexicon.status[word] & (Status.BARRED | Status.KNOWN) == Status.BARRED
        expected = min(max(uses.get(one, 0), catalogue_uses.get(one, 0) * log_to_catalogue) for one in intended)
        return uses[typed] > expected and not is_misspelling

    queries, corrections = [], Counter[tuple[str, str]]()
    readings = (best for (best,) in corrector.suggest_many(texts, 1))
    for done, (text, best) in enumerate(zip(texts, readings, strict=True), 1):
        edits = [edit for edit in best.edits if not is_meant(edit)]
        queries.append(Correction(text, apply_edits(text, edits), log[text]))
        corrections.update({(fold(edit.typed), fold(edit.replacement)): log[text] for edit in edits})
        if done % 1000 == 0 or done == len(texts):
            progress("correcting the log", done, len(texts))
    typos = {
        typed: intended
        for (typed, intended), count in corrections.items()
        if typed not in lexicon and count > uses.get(typed, math.inf) / 2
    }
    return CorrectedLog(queries, uses, corrections, typos)
