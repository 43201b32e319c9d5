"""A model that a server answers with, and the checksum that identifies it."""

import hashlib
from dataclasses import dataclass
from types import SimpleNamespace
from typing import IO, Self, cast

from ghmm.corrector import Corrector
from ghmm.errors import GhmmError
from ghmm.model.container import write_tree


@dataclass(frozen=True)
class ServedModel:
    """A corrector, with the `name` that requests choose it by and the `checksum` that /health reports.

    `checksum` is the SHA-256 of the file that `corrector.save` would write, or None if it cannot be saved.
    """

    corrector: Corrector
    name: str | None
    checksum: str | None

    @classmethod
    def of(cls, corrector: Corrector, name: str | None) -> Self:
        """Computes the checksum, without writing a file."""
        digest = hashlib.sha256()
        try:
            write_tree(corrector.model.to_tree(), cast(IO[bytes], SimpleNamespace(write=digest.update)))
        except GhmmError:
            return cls(corrector, name, None)
        return cls(corrector, name, digest.hexdigest())
