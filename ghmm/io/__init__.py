"""Users' files. docs/files.md describes the formats."""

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
