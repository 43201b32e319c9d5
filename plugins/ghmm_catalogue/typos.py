"""Tells the typos among the new words of a catalogue or a log from its rare names, by a logistic regression.

Each new word is set against its rivals: the model's own correction, and commoner words one edit away.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ghmm import Corrector
from ghmm.toolkit import Status, Strings, commoner_neighbours
from ghmm_catalogue.expected import sound_distances
from ghmm_catalogue.passages import GAP, Passages
from ghmm_catalogue.weights import shipped

_READINGS = 4  # of a word by the model
_MAX_RIVALS = 3  # commoner words that one new word is compared with
_MAX_LOG_ODDS = 8.0
_MAX_LENGTH = 10  # letters; a longer word is no surer a typo


@dataclass(frozen=True)
class Rivals:
    """(word, rival) pairs, and for each the measures that the score weighs, by name."""

    pairs: list[tuple[str, str]]
    measures: dict[str, NDArray[np.float64]]

    def typos(self, weights: Mapping[str, float]) -> dict[str, str]:
        """Each word that is likelier a typo of some rival than not, with the likeliest."""
        scores = np.zeros(len(self.pairs))
        for name, weight in weights.items():
            scores += weight * self.measures[name]
        return dict(self.pairs[row] for row in np.argsort(scores, kind="stable").tolist() if scores[row] > 0)


def find_typos(corrector: Corrector, passages: Passages) -> dict[str, str]:
    """The words that the corrector does not know and should not learn, each with what was probably meant."""
    return rivals_of(corrector, passages).typos(shipped()["typos"])


def rivals_of(corrector: Corrector, passages: Passages) -> Rivals:
    """The rivals of each word of `passages` that the corrector does not know."""
    lexicon, uses = corrector.model.tables.lexicon, passages.uses()
    new = [word for word in uses if word not in lexicon]
    log_odds = dict.fromkeys(
        commoner_neighbours({word: uses[word] + 1 for word in new}, uses, limit=_MAX_RIVALS), -math.inf
    )
    for word, readings in zip(new, corrector.suggest_many(new, _READINGS), strict=True):
        kept = sum(reading.probability for reading in readings if not reading.edits)
        for rank, reading in enumerate(readings):
            if reading.edits and (rank == 0 or (word, reading.text) in log_odds):
                log_odds[word, reading.text] = math.log((reading.probability + 1e-9) / (kept + 1e-9))
    pairs = list(log_odds)
    words, rivals = [word for word, _ in pairs], [rival for _, rival in pairs]
    ids = lexicon.ids(words)
    word_uses = np.array([uses[word] for word in words])
    rival_uses = np.array([uses.get(rival, 0) for rival in rivals])
    model_odds = np.clip(list(log_odds.values()), -_MAX_LOG_ODDS, _MAX_LOG_ODDS)
    is_misspelling = (ids >= 0) & (lexicon.status[ids] & Status.BARRED != 0)
    opening_uses = passages.openings().uses()
    measures = {
        "constant": np.ones(len(pairs)),
        "model's log odds": model_odds,
        "model's log odds above 0": model_odds.clip(0),
        "rival is new too": [" " not in rival and rival not in lexicon for rival in rivals],
        "listed misspelling": is_misspelling,
        "listed": ids >= 0,
        "length": np.minimum([len(word) for word in words], _MAX_LENGTH),
        "log uses": np.log(word_uses),
        "log uses times their share": np.log(word_uses) * word_uses / (word_uses + rival_uses),
        "rival is used": rival_uses > 0,
        "rival is commoner": rival_uses > word_uses,
        "log ratio of uses": np.log1p(rival_uses / word_uses),
        "shared neighbours": _shared_neighbours(pairs, passages),
        "sound distance": sound_distances(Strings.of(words), Strings.of(rivals))[:, 0],
        "another first letter": [word[0] != rival[0] for word, rival in pairs],
        "one begins the other": [word.startswith(rival) or rival.startswith(word) for word, rival in pairs],
        "ends with its rival": [word.endswith(rival) for word, rival in pairs],
        "share of uses that open a text": np.array([opening_uses.get(word, 0) for word in words]) / word_uses,
        "only spaces": [word == rival.replace(" ", "") for word, rival in pairs],
    }
    return Rivals(pairs, {name: np.asarray(values, np.float64) for name, values in measures.items()})


def _shared_neighbours(pairs: list[tuple[str, str]], passages: Passages) -> list[float]:
    """The share of each word's neighbours, left and right, that its rival has too. A lone word has a mark for one."""
    tokens, offsets = passages.rows.values.astype(np.int64), passages.rows.offsets
    joined = (tokens[:-1] != GAP) & (tokens[1:] != GAP)
    joined[offsets[(offsets > 0) & (offsets < len(tokens))] - 1] = False
    left, right, size = tokens[:-1][joined], tokens[1:][joined], len(passages.words)
    alone = tokens[offsets[:-1][passages.rows.lengths == 1]]
    # A key is `word << 32 | neighbour`, where a neighbour on the left is counted from `size` on.
    keys = np.unique(np.concatenate([left << 32 | right, right << 32 | left + size, alone << 32 | 2 * size]))
    index = {word: place for place, word in enumerate(passages.words)}
    shares = []
    for word, rival in pairs:
        start, end = keys.searchsorted([index[word] << 32, (index[word] + 1) << 32])
        if rival not in index or start == end:
            shares.append(0.0)
            continue
        wanted = index[rival] << 32 | keys[start:end] & 0xFFFFFFFF
        shares.append(float((keys.take(keys.searchsorted(wanted), mode="clip") == wanted).mean()))
    return shares
