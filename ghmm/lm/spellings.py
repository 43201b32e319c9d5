"""The user's own way of writing words that can be typed in several: `t-shirt`, `kärcher`, `wf-1000xm5`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.support.arrays import Octets, require_array
from ghmm.support.checks import require
from ghmm.support.lazy import lazy

ACROSS_SPACES = "+"  # before a key: the form also replaces several tokens with spaces between them
WHEN_SPLIT = "="  # before a key: the form replaces nothing, but writes a correction that gives its parts

_SEPARATORS = str.maketrans("", "", "-‐‑'’ ")


def without_separators(text: str) -> str:
    """`text` without hyphens, apostrophes and spaces."""
    return text if text.isalnum() else text.translate(_SEPARATORS)


def bare_key(key: str) -> str:
    """`key` without its prefix."""
    return key.removeprefix(ACROSS_SPACES).removeprefix(WHEN_SPLIT)


def overlaid(lower: Mapping[str, str], higher: Mapping[str, str]) -> dict[str, str]:
    """The forms of both. A key of `higher` also hides itself with a prefix in `lower`."""
    return {key: form for key, form in lower.items() if bare_key(key) not in higher} | dict(higher)


@dataclass(frozen=True, eq=False)
class Spellings:
    """Written forms by key. A key is a way to type the form, in lower case and `without_separators`.

    Attributes:
        table: Keys and forms in turn, in UTF-8, with a line feed between each two.
    """

    table: Octets

    @classmethod
    def of(cls, forms: Mapping[str, str]) -> Self:
        """From each key to its form."""
        text = "\n".join(part for item in forms.items() for part in item)
        return cls(np.frombuffer(text.encode(errors="replace"), np.uint8))

    @lazy
    def forms(self) -> dict[str, str]:
        """From each key to its form."""
        parts = self.table.tobytes().decode(errors="replace").split("\n")
        return dict(zip(parts[::2], parts[1::2], strict=False))

    def check(self) -> None:
        """Raises a GhmmError unless every form is one word."""
        require_array(self.table, "the table of spellings", np.uint8, None)
        are_words = all(len(form) <= MAX_TOKEN_LENGTH and form.split() == [form] for form in self.forms.values())
        require(are_words, "a spelling is not one word")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.table,)
