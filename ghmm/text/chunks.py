"""Tells words from numbers, codes and links, in one run of characters between spaces."""

import unicodedata
from collections.abc import Callable

import regex

from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.text.marks import Mark

Token = tuple[str, int, int, int, int]
"""Key, start, end, marks, and a mask of the marks that it may inherit from the text before."""

Chunk = tuple[tuple[Token, ...], int]
"""The tokens, and the marks passed on to the next token."""

_CORE = regex.compile(r"[\p{L}\p{N}](?:.*[\p{L}\p{N}])?\p{M}*", regex.DOTALL)
_WORD = regex.compile(r"\p{L}[\p{L}\p{M}]*+(?:['’]\p{L}[\p{L}\p{M}]*+)*+")
# What may stand between the words of prose. Anything else (a digit, dot, slash, @, _) makes the chunk a code.
_BETWEEN_WORDS = regex.compile(r"""[-‐‑]|(?:--+|\.\.+|[–—―…,;!?"“”„«»‘’'\p{Extended_Pictographic}\uFE0F])++""")
_CODE_PREFIX = regex.compile(r"(?:(?<!\.)\.|[-+#@$%&~=/\\_:^{])$")
_CODE_SUFFIX = regex.compile(r"[_/\\@=~^{}(\[]|\*(?<=^\*)")
_SENTENCE_END = regex.compile(r"[!?。]|(?<!\.)\.(?!\.)")
_NUMBERED = regex.compile(r"\p{L}\p{Ll}++\d[\d,.–-]*+\p{Ll}*+|\d[\d,.–-]*+\p{L}\p{Ll}++")
_TWO_HUMPS = regex.compile(r"\p{Ll}\p{Lu}.*\p{Ll}\p{Lu}|\p{Lu}{2}s$")
_HUMP = regex.compile(r"(?<=[^\p{Lu}])\p{Lu}|(?<=\p{Lu}{2})[^\p{Lu}]")
_CROWDING = frozenset(',;!?"')
_HYPHENS = frozenset("-‐‑")
_LONGEST_TITLE = 3  # "Mr." and "J." do not end a sentence
_LONGEST_PROSE = 1000  # characters without a space
_INHERIT_ALL = -1
_INHERIT_APART = ~Mark.JOINS_PREVIOUS


def fold(word: str) -> str:
    """A word as the lexicon spells it: lower case, composed accents, straight apostrophes."""
    if word.isascii() or len(word) > 4 * MAX_TOKEN_LENGTH:  # normalising a long run of accents takes quadratic time
        return word.lower()
    return unicodedata.normalize("NFC", word.lower()).replace("’", "'")


def read_chunk(chunk: str, alphabet: frozenset[str] | None, stem: Callable[[str], str] | None) -> Chunk:
    """The tokens of `chunk`, which holds no white space."""
    if chunk.isalpha() and chunk.islower():
        key = fold(chunk)
        if _is_editable(key, alphabet):
            return ((key, 0, len(chunk), Mark.EDITABLE | Mark.WORD, _INHERIT_ALL),), Mark.JOINS_PREVIOUS
    core = _CORE.search(chunk)
    if core is None:
        return (), Mark.OPENS if _SENTENCE_END.search(chunk) else Mark.AFTER_PUNCTUATION
    start, end = core.span()
    before, after = chunk[:start], chunk[end:]
    spans = _word_spans(chunk, start, end) if end - start <= _LONGEST_PROSE else None
    is_code = (before and _CODE_PREFIX.search(before[-2:])) or (
        after and _CODE_SUFFIX.match(after) and "*" not in before
    )
    if spans is None:
        is_numbered = not is_code and end - start <= MAX_TOKEN_LENGTH and _NUMBERED.fullmatch(core[0])
        tokens = [(fold(core[0]), start, end, Mark.NUMBERED if is_numbered else 0, _INHERIT_APART)]
    else:
        tokens = [_word_token(chunk, *span, frozenset() if is_code else alphabet, stem) for span in spans]
    _, last_start, last_end, last_marks, _ = tokens[-1]
    is_title = after == "." and last_marks & Mark.CAPITAL and last_end - last_start <= _LONGEST_TITLE
    if _SENTENCE_END.search(after) and not is_title:
        return tuple(tokens), Mark.OPENS
    if last_end < len(chunk):
        return tuple(tokens), Mark.AFTER_PUNCTUATION
    return tuple(tokens), Mark.JOINS_PREVIOUS if last_marks & Mark.EDITABLE else 0


def _word_spans(chunk: str, start: int, end: int) -> list[tuple[int, int]] | None:
    """The words of `chunk[start:end]`, or None if it is not prose."""
    spans = []
    while word := _WORD.match(chunk, start, end):
        spans.append(word.span())
        if word.end() == end:
            return spans
        between = _BETWEEN_WORDS.match(chunk, word.end(), end)
        if between is None:
            break
        start = between.end()
    return None


def _is_editable(key: str, alphabet: frozenset[str] | None) -> bool:
    return len(key) <= MAX_TOKEN_LENGTH and (alphabet is None or alphabet.issuperset(key))


def _word_token(
    chunk: str, start: int, end: int, alphabet: frozenset[str] | None, stem: Callable[[str], str] | None
) -> Token:
    key = fold(chunk[start:end])
    if stem is not None and "'" in key:
        shorter = stem(key)
        end, key = end - (len(key) - len(shorter)), shorter
    word = chunk[start:end]
    marks = Mark.WORD | _case_marks(word)
    if _is_editable(key, alphabet) and not (marks & Mark.INNER_CAPITAL and _TWO_HUMPS.search(word)):
        marks |= Mark.EDITABLE
    before, after = chunk[max(start - 1, 0) : start], chunk[end : end + 1]
    if before in _HYPHENS or after in _HYPHENS:
        marks |= Mark.HYPHENATED
    if before and before not in _HYPHENS:
        marks |= Mark.AFTER_PUNCTUATION | Mark.CROWDED * (before in _CROWDING and chunk[max(start - 2, 0)].isalpha())
    if after and after not in _HYPHENS:
        marks |= Mark.BEFORE_PUNCTUATION
    return key, start, end, marks, _INHERIT_ALL if marks & Mark.EDITABLE and not before else _INHERIT_APART


def _case_marks(word: str) -> int:
    if len(word) > 1 and word.isupper():
        return Mark.UPPER
    hump = _HUMP.search(word, 0, MAX_TOKEN_LENGTH) if word[1:] != word[1:].lower() else None
    return Mark.CAPITAL * word[0].isupper() | (Mark.INNER_CAPITAL | Mark.HUMP * hump.start() if hump else 0)
