"""Settings of one text, which hold for no other text of its batch."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ghmm.text.marks import Mark
from ghmm.text.tokens import Tokens

_MAY_CHANGE = Mark.EDITABLE | Mark.JOINS_PREVIOUS | Mark.WORD_LIKE | Mark.NUMBERED


@dataclass(frozen=True)
class TextOptions:
    """How one text is corrected.

    Attributes:
        keep: Words that stay as typed, in any case. Each word of a phrase does.
        typo_rate: Takes the place of the model's: a share of the words, "auto", or a share for each of `KINDS` but
            "keep". None leaves the model's.
    """

    keep: frozenset[str] = frozenset()
    typo_rate: float | str | Mapping[str, float] | None = None


Options = Sequence[TextOptions] | None  # one for each text


def with_kept_words(tokens: Tokens, kept_keys: Sequence[frozenset[str]]) -> Tokens:
    """`tokens`, in which nothing may change a token whose key is in the set of its text."""
    offsets = tokens.text_offsets.tolist()
    kept = [
        token
        for text, keys in enumerate(kept_keys)
        if keys
        for token in range(offsets[text], offsets[text + 1])
        if tokens.keys[token] in keys
    ]
    marks = tokens.marks.copy()
    marks[np.array(kept, np.intp)] &= ~_MAY_CHANGE
    return replace(tokens, marks=marks, kept=frozenset(kept))
