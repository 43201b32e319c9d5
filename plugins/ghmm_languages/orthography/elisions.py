"""An elision whose apostrophe was left out: "jai" for "j'ai"."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from ghmm.toolkit import Batch, Candidates, Rows, Status

VOWELS = "aeiouyhàâéèêíìîïóòôúùœ"  # the h is silent
_MIN_LOG_PROB = -14.0  # of the word after the clitic; a rarer one is more often the end of a name
_MAX_CLITICS = 200


class MissingApostrophes:
    """Generator: cuts an unknown token into a clitic and a known word that begins with a vowel.

    Args:
        clitics: The elided words, such as "l'".
    """

    def __init__(self, clitics: Sequence[str] = ()) -> None:
        if len(clitics) > _MAX_CLITICS:
            raise ValueError(f"there may be {_MAX_CLITICS} clitics at most")
        longest_first = sorted((re.escape(clitic.rstrip("'")) for clitic in clitics), key=len, reverse=True)
        self._pattern = re.compile(f"({'|'.join(longest_first)})([{VOWELS}].*)") if clitics else None
        self.weights = {"from:elisions": 6.0}

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        if self._pattern is None:
            return
        lexicon, tokens = batch.tables.lexicon, batch.select(doubtful=True, rare=-math.inf)
        for token, key in zip(tokens.starts.tolist(), tokens.letters, strict=True):
            if parts := self._pattern.fullmatch(key):
                clitic, word = lexicon.ids([f"{parts[1]}'", parts[2]]).tolist()
                if clitic < 0 or word < 0:
                    continue
                if lexicon.status[word] & Status.KNOWN and lexicon.log_probs[word] > _MIN_LOG_PROB:
                    yield Candidates(np.array([token], np.int32), 1, Rows.of([[clitic, word]]))
