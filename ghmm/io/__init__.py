"""Users' files. docs/files.md describes the formats."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ghmm.io.streams.atomic import atomic_write
    from ghmm.io.streams.bounded_json import parse_json
    from ghmm.io.streams.lines import read_lines
    from ghmm.io.tables.corpus import read_corpus, read_counted_texts
    from ghmm.io.tables.pair_files import read_pairs
    from ghmm.io.word_lists.plain_lists import read_counts, read_words

__all__ = [
    "atomic_write",
    "parse_json",
    "read_corpus",
    "read_counted_texts",
    "read_counts",
    "read_lines",
    "read_pairs",
    "read_words",
]

_MODULE_OF = {
    "atomic_write": "ghmm.io.streams.atomic",
    "parse_json": "ghmm.io.streams.bounded_json",
    "read_lines": "ghmm.io.streams.lines",
    "read_corpus": "ghmm.io.tables.corpus",
    "read_counted_texts": "ghmm.io.tables.corpus",
    "read_pairs": "ghmm.io.tables.pair_files",
    "read_counts": "ghmm.io.word_lists.plain_lists",
    "read_words": "ghmm.io.word_lists.plain_lists",
}

if not TYPE_CHECKING:

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})

    def __getattr__(name: str) -> object:
        """Imports each reader on first use. Loading a model needs only a small part of this package."""
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_MODULE_OF[name]), name)
