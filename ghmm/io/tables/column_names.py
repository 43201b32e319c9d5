"""The usual names of columns, and finding a column by its name or number. Every reader's header rules start here."""

import re
from collections.abc import Sequence

from ghmm.errors import GhmmError
from ghmm.limits import MAX_COLUMNS

# A column, by its name or by its number from 1.
Column = str | int

# Each list has its surest names first: in a table with "query" and "source", the query is what was typed.
MISSPELLED = "typed misspelled misspelt misspelling typo noisy corrupted incorrect wrong".split()
# These hold what was typed, unless they stand beside a column of the first list: "original,typo".
EITHER_SIDE = "original input query search raw before error mistake text sentence word term source src".split()
INTENDED = (
    "intended corrected correction correct expected gold answer target tgt reference truth clean right fixed fix "
    "after acceptable output suggestion label"
).split()
FURTHER_ANSWERS = "acceptable alternative alternate alt".split()

QUERY = re.compile(r"(top|user|site)?(search)?quer(y|ies)(text|string)?|search((term|phrase|keyword|text|string)s?)?|q")
WORD = re.compile(r"(word|term|token|phrase|ngram|unigram|bigram|keyword|entry|w)s?\d?")
TEXT = re.compile(
    r"(product|item|short|long)?(name|title|text|description|body|content|sentence|brand|category|summary)s?(html)?"
)
# Counts in any table.
COUNTS = [
    re.compile(r"(word|term|query|search)?(count|frequency|freq|occurrence)s?|n|cnt"),
    re.compile(r"(total|num|numberof|nb)?searches|searchvolume|times"),
]
# Counts only beside queries or words: in a catalogue, a weight or a volume is the product's.
LOG_COUNTS = [re.compile(name) for name in ("total", "weights?", "volume", "impressions", "(url)?clicks", "hits")]
# Neither running text nor a count. Matched against the last word of a name, as in "image_url" or "userId".
_METADATA = re.compile(
    r"id|uuid|guid|sku|ean|upc|gtin|asin|isbn|mpn|code|url|uri|link|href|image|img|slug|handle|email|user|username|"
    r"session|ip|date|time|timestamp|at|year|price|cost|currency|stock|quantity|qty|status|availability|rank|index|"
    r"position|ctr|rating|score|confidence|locale|lang|language|country|device|results"
)
_NAME_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_STEM = re.compile(r"(.+?)(?:text|query|word|sentence|(?<!mis)spelling|answer)?s?\d*")


def column_key(name: str) -> str:
    """A column's name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name[:200]).casefold()


def name_stem(name: str) -> str:
    """`column_key` without a generic ending: "original" for "Original text", "answer" for "answer 2"."""
    match = _STEM.fullmatch(column_key(name))
    return match[1] if match else ""


def is_named(name: str, pattern: re.Pattern[str]) -> bool:
    """Whether `pattern` matches the `column_key` of `name`, or of its last part if it is a nested field, "a.b"."""
    return any(pattern.fullmatch(column_key(part)) for part in (name, name.rpartition(".")[2]))


def is_metadata_name(name: str) -> bool:
    """Whether `name` is usual for a column of ids, links, dates, prices and the like."""
    words = _NAME_WORD.findall(name[:200])
    return bool(words and _METADATA.fullmatch(words[-1].lower())) or column_key(name) in ("username", "nbhits")


def is_text_name(name: str) -> bool:
    """Whether `name` is usual for a column of texts."""
    is_side = name_stem(name) in MISSPELLED + EITHER_SIDE + INTENDED
    return is_side or any(is_named(name, pattern) for pattern in (QUERY, WORD, TEXT))


def is_usual_name(name: str) -> bool:
    """Whether `name` is usual for a column of any kind."""
    is_count = any(is_named(name, pattern) for pattern in COUNTS + LOG_COUNTS)
    return len(name.split()) <= 4 and (is_count or is_text_name(name) or is_metadata_name(name))


def find_count_name(names: Sequence[str], patterns: Sequence[re.Pattern[str]]) -> int | None:
    """The index of the name that matches the earliest of `patterns`, or None."""
    return next((at for pattern in patterns for at, name in enumerate(names) if is_named(name, pattern)), None)


def as_columns(columns: Column | Sequence[Column] | None) -> list[Column]:
    """One column, several or none, as a list."""
    if columns is None:
        return []
    if isinstance(columns, str | int):
        return [columns]
    return list(columns)


def given_names(columns: Sequence[Column]) -> list[str]:
    """Those of `columns` that are given by name."""
    return [str(column) for column in columns if column_number(column) is None]


def column_number(column: Column) -> int | None:
    """The index, from 0, of a column given by its number from 1; None for one given by name."""
    if not re.fullmatch(r"-?[0-9]{1,9}", str(column)):
        return None
    if not 1 <= int(column) <= MAX_COLUMNS:
        raise GhmmError(f"there is no column {column}: columns are numbered from 1 to {MAX_COLUMNS:,}")
    return int(column) - 1


def index_of_column(names: Sequence[str], column: Column) -> int | None:
    """The index of a column given by its number, or by one of `names`. None for any other name."""
    index = column_number(column)
    return find_column(names, str(column)) if index is None else index


def find_column(names: Sequence[str], name: str) -> int | None:
    """The index of `name` among `names`, spelled exactly or else but for case, spaces and punctuation."""
    if name in names:
        return names.index(name)
    key = column_key(name)
    return next((at for at, other in enumerate(names) if key and column_key(other) == key), None)
