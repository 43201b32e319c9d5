"""How a model cuts text into tokens and restores case."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from ghmm.errors import unknown_name


@dataclass(frozen=True)
class TextRules:
    """The settings in `Model.text_rules`. The defaults are the behaviour of a model that stores none."""

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> Self:
        """The rules that these JSON values describe, or a GhmmError."""
        known = [field.name for field in fields(cls)]
        for name in settings:
            if name not in known:
                raise unknown_name("text rule", name, known)
        return cls(**settings)
