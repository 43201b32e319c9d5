"""Words that lost a ligature when they were copied from a PDF: "dicult", "ef cient"."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import compress
from weakref import WeakKeyDictionary

import numpy as np

from ghmm.toolkit import Batch, Candidates, Lexicon, Rows, Status, Tables

_WHOLE_LIGATURES = re.compile("ffi|ffl|ff|fi|fl")
_SHORT_LIGATURES = re.compile("fi|fl")  # many fonts have only these
_LEFT_IN_ITS_PLACE = ("", " ", "\ufffd")
_MIN_LOG_PROB = -14.0  # of a word that is proposed; lower makes the table slower to build
_MIN_ODDS = 1.0  # how much likelier than a listed token a word must be, as a natural log

_Table = dict[str, dict[str, list[int]]]
_tables: WeakKeyDictionary[Lexicon, _Table] = WeakKeyDictionary()  # tuning makes many correctors of one lexicon


class LostLigatures:
    """Proposes a known word for what is left when its ff, fi, fl, ffi or ffl is dropped or becomes a space."""

    def __init__(self) -> None:
        self.weights = {"from:ligatures": 6.5, "from:ligatures@merge": 3.5}

    def bind(self, tables: Tables) -> None:
        if tables.lexicon not in _tables:
            _tables[tables.lexicon] = _by_last_token(tables.lexicon)
        self._by_last_token = _tables[tables.lexicon]

    def propose(self, batch: Batch) -> Iterator[Candidates]:
        table, keys = self._by_last_token, batch.tokens.keys
        if table.keys().isdisjoint(keys):
            return
        found = [
            (last + 1 - span, span, word)
            for last, key in enumerate(keys)
            if key in table
            for span, before in ((1, ""), (2, keys[last - 1]))  # keys[-1] is a boundary, which no form holds
            for word in table[key].get(before, ())
        ]
        if found:
            starts, spans, words = np.array(found, np.int32).T.copy()
            yield Candidates(starts, spans, Rows.singles(words))


def _by_last_token(lexicon: Lexicon) -> _Table:
    """Word ids by the last token of their damaged form, and then by the token before it, or "" if there is none."""
    ids = np.flatnonzero(lexicon.log_probs >= _MIN_LOG_PROB)
    ids = ids[lexicon.status[ids] & (Status.KNOWN | Status.BARRED) == Status.KNOWN]
    words = [word for word in lexicon.words(ids) if "ff" in word or "fi" in word or "fl" in word]
    forms = [(form, word) for word in words for form in _damaged_forms(word)]
    typed_ids, word_ids = lexicon.ids(form for form, _ in forms), lexicon.ids(word for _, word in forms)
    is_likelier = (typed_ids < 0) | (lexicon.log_probs[word_ids] >= lexicon.log_probs[typed_ids] + _MIN_ODDS)
    table: _Table = defaultdict(dict)
    for (form, _), word_id in compress(zip(forms, word_ids.tolist(), strict=True), is_likelier.tolist()):
        before, _, last = form.rpartition(" ")
        table[last].setdefault(before, []).append(word_id)
    return dict(table)


def _damaged_forms(word: str) -> list[str]:
    """What may be left of `word`: one token, or two with a space between."""
    cuts = (ligatures.split(word) for ligatures in (_WHOLE_LIGATURES, _SHORT_LIGATURES))
    forms = {left.join(pieces).strip() for pieces in cuts for left in _LEFT_IN_ITS_PLACE}
    return sorted(form for form in forms - {word, ""} if form.count(" ") < 2)
