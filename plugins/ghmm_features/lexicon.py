"""What the lexicon knows of the words typed and of the words proposed."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import DIFFERENCE_COLUMNS, SUMMARY_COLUMNS, SURROUNDING_COLUMNS, Mark, Ramps, States, Status, Tables

_SIDE_KNOTS = {
    "rarest": (-40, -26, -20, -17, -14, -11, -8, -3),
    "commonest": (-14, -10, -7, -3),
    "words": (2, 3, 5),
    "first_length": (1, 2),
    "last_length": (1, 2),
    "least_length": (1, 2, 3, 4),
    "spelling": (-5, -3.2, -2.6, -2.1, -1.5),
    "listed": (),
    "known": (),
    "proper": (),
}
_GAIN: dict[str, Any] = {
    "frequency.gain": ("word.total", "-", "typed.total"),
    # Where the typed word is listed, the gain is a ratio of counts; elsewhere it rests on the letter model.
    "frequency.listed": ("frequency.gain", "*", "typed.listed"),
    "capital": ("first_marks", "&", Mark.CAPITAL | Mark.OPENS, Mark.CAPITAL),
    "frequency.capital": ("frequency.gain", "*", "capital"),
    "same_letters": ("distance", "&", -1, 0),
    "frequency.same_letters": ("frequency.gain", "*", "same_letters"),
    "frequency.by_length": ("frequency.listed", "*", "length"),
    "frequency.by_distance": ("frequency.gain", "*", "distance"),
    "spelling.gain": ("word.spelling", "-", "typed.spelling"),
    "spelling.total": ("spelling.gain", "*", "length"),
    "frequency": ("frequency.gain", "+", "zero"),
}
_GAIN_KNOTS = {
    "frequency.gain": (),
    "frequency": (-6, -2, 2, 5, 8, 12, 18, 30),
    "spelling.total": (-6, -2, 0, 2, 5, 10),
    "frequency.listed": (-6, 0, 3, 6, 10, 16),
    "frequency.capital": (0, 6, 12, 24),
    "frequency.same_letters": (-6, 0, 6, 12, 24),
    "frequency.by_length": (0, 25, 50, 100),
    "frequency.by_distance": (0, 15, 30, 60),
}


class LexiconFeatures:
    """Frequencies, word lengths, likeness to a word and the lexicon's attributes, mostly of each side's rarest word.

    `knots` says where to bend each attribute; one that it does not name rises evenly from 0 to 255.
    """

    changes_only = True

    def __init__(self, knots: Mapping[str, Sequence[float]] | None = None) -> None:
        self._knots = knots or {}
        self.weights = {"frequency.gain": 0.5}

    def bind(self, tables: Tables) -> None:
        self._attributes = tables.lexicon.attributes
        attribute_knots = {name: self._knots.get(name, (0, 255)) for name in tables.lexicon.attribute_names}
        raw = [*DIFFERENCE_COLUMNS, *SURROUNDING_COLUMNS]
        derived: dict[str, Any] = {"zero": ("length", "-", "length")}
        knots: dict[str, Sequence[float]] = {}
        for side in ("typed", "word"):
            raw += [f"{side}.{name}" for name in (*SUMMARY_COLUMNS, *attribute_knots)]
            derived[f"{side}.known"] = (f"{side}.status", "&", Status.KNOWN, Status.KNOWN)
            derived[f"{side}.proper"] = (f"{side}.status", "&", Status.PROPER, Status.PROPER)
            knots |= {f"{side}.{name}": points for name, points in (_SIDE_KNOTS | attribute_knots).items()}
        self._ramps = Ramps(raw, knots | _GAIN_KNOTS, derived | _GAIN)
        self.names = self._ramps.names

    def emissions(self, states: States) -> NDArray[np.float32]:
        typed, word = states.typed_summary, states.summary
        return self._ramps(
            states.differences,
            states.surroundings,
            typed.measures,
            self._attributes.take(typed.rarest, 0, mode="clip"),
            word.measures,
            self._attributes.take(word.rarest, 0, mode="clip"),
        )
