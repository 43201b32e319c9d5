"""What the lexicon knows of the words typed and of the words proposed."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import SUMMARY_COLUMNS, Ramps, Rows, States, Status, Tables

_FREQUENCIES = (-40, -26, -20, -17, -14, -11, -8, -3)
_SPELLINGS = (-5, -3.2, -2.6, -2.1, -1.5)  # log probability for each letter
_FLAGS = {"known": Status.KNOWN, "proper": Status.PROPER, "added": Status.ADDED}
_FLAG_TABLE = ((np.arange(256)[:, None] & np.array(list(_FLAGS.values()))) != 0).astype(np.float32)


class LexiconFeatures:
    """Frequencies, word lengths, likeness to a word and the lexicon's attributes, mostly of each side's rarest word.

    `knots` says where to bend each attribute; one that it does not name rises evenly from 0 to 255.
    """

    changes_only = True

    def __init__(self, knots: Mapping[str, Sequence[float]] | None = None) -> None:
        self._knots = knots or {}
        self.weights = {"frequency.gain": 0.5}

    def bind(self, tables: Tables) -> None:
        self._lexicon = tables.lexicon
        attributes = self._lexicon.attribute_names
        raw = ["frequency.gain"]
        knots: dict[str, Sequence[float]] = {"frequency.gain": ()}
        for side in ("typed", "word"):
            raw += [f"{side}.{name}" for name in (*SUMMARY_COLUMNS, "spelling", *_FLAGS, *attributes)]
            knots |= {
                f"{side}.rarest": _FREQUENCIES,
                f"{side}.commonest": (-14, -10, -7, -3),
                f"{side}.words": (2, 3, 5),
                f"{side}.first_length": (1, 2),
                f"{side}.last_length": (1, 2),
                f"{side}.least_length": (1, 2, 3, 4),
                f"{side}.spelling": _SPELLINGS,
                f"{side}.known": (),
                f"{side}.proper": (),
            }
            knots |= {f"{side}.{name}": self._knots.get(name, (0, 255)) for name in attributes}
        raw.append("frequency")
        knots["frequency"] = (-6, -2, 2, 5, 8, 12, 18, 30)
        self._ramps = Ramps(raw, knots)
        self.names = self._ramps.names

    def emissions(self, states: States) -> NDArray[np.float32]:
        gain = states.summary.measures[:, 0] - states.typed_summary.measures[:, 0]
        vocabulary = states.batch.vocabulary
        blocks = []
        for rarest, measures in (states.typed_summary, states.summary):
            _, status, lengths = vocabulary.describe(rarest)
            spelling = self._lexicon.spelling.log_probs(vocabulary.spell(Rows.singles(rarest)))
            spelling /= lengths + 1
            attributes = self._lexicon.attributes.take(rarest, axis=0, mode="clip").astype(np.float32)
            blocks += [measures, spelling, _FLAG_TABLE.take(status, axis=0), attributes]
        return self._ramps(gain, *blocks, gain)
