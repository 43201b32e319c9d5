"""Users' files. docs/files.md describes the formats."""

from ghmm.io.atomic import atomic_write
from ghmm.io.bounded_json import parse_json
from ghmm.io.corpus import read_corpus, read_counted_texts
from ghmm.io.lines import read_lines
from ghmm.io.pair_files import read_pairs
from ghmm.io.word_lists import read_counts, read_words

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
