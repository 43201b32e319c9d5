"""Finds which typed words stand for which intended ones, in a pair of texts."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import pairwise

from ghmm.kernels.substrings import align
from ghmm.text.marks import Mark
from ghmm.text.tokens import Tokenizer

Pair = tuple[str, tuple[str, ...]]  # a typed text and its acceptable answers
WordPair = tuple[str, str]  # (typed, intended), in lower case; either side may be a few words
_Tokens = list[tuple[str, int]]  # the key and the `Mark` bits of each

_MAX_RUN = 200  # characters; a longer run of differing words is a rewrite, and costs quadratic time
_MAX_PHRASE = 40  # characters


def align_letters(typed: str, intended: str, *, swaps: bool = False) -> list[tuple[str, str]]:
    """The (typed, intended) columns of an alignment with the fewest edits. With `swaps`, a swap is one column."""
    cuts = align(typed, intended, swaps)
    return [(typed[i:next_i], intended[j:next_j]) for (i, j), (next_i, next_j) in pairwise(cuts)]


def differences(tokenizer: Tokenizer, typed: str, answers: Sequence[str]) -> list[WordPair]:
    """The smallest runs of words in which `typed` differs from its closest answer."""
    if typed in answers:
        return []
    return _closest_differences(_tokens(tokenizer, typed), [_tokens(tokenizer, answer) for answer in answers])


def word_pairs(tokenizer: Tokenizer, typed: str, answers: Sequence[str]) -> list[WordPair]:
    """The `differences`, less those whose answer holds a number or a code, and those too far apart to be slips."""
    if typed in answers:
        return []
    texts = [_tokens(tokenizer, text) for text in (typed, *answers)]
    plain_words = {key for tokens in texts for key, marks in tokens if marks & Mark.WORD}
    found = _closest_differences(texts[0], texts[1:])
    return [pair for pair in found if plain_words.issuperset(pair[1].split(" ")) and is_slip(*pair)]


def is_slip(typed: str, intended: str) -> bool:
    """Whether at most half of the letters, and one more, were changed."""
    if not typed or not intended or max(len(typed), len(intended)) > _MAX_PHRASE:
        return False
    edits = sum(wrote != meant for wrote, meant in align_letters(typed, intended))
    return 0 < edits <= len(intended) // 2 + 1


def _tokens(tokenizer: Tokenizer, text: str) -> _Tokens:
    return [token for sentence in tokenizer.sentences(text) for token in sentence]


def _closest_differences(typed: _Tokens, answers: Sequence[_Tokens]) -> list[WordPair]:
    typed_words = [key for key, _ in typed]
    return min((list(_differences(typed_words, [key for key, _ in answer])) for answer in answers), key=_size)


def _size(differences: list[WordPair]) -> int:
    return sum(len(typed) + len(intended) for typed, intended in differences)


def _differences(typed_words: list[str], intended_words: list[str]) -> Iterator[WordPair]:
    """A diff of the words finds the runs that differ. Each is cut again wherever its letters align two spaces."""
    for change, start, end, other_start, other_end in SequenceMatcher(None, typed_words, intended_words).get_opcodes():
        typed, intended = " ".join(typed_words[start:end]), " ".join(intended_words[other_start:other_end])
        if change == "equal":
            continue
        if max(len(typed), len(intended)) > _MAX_RUN:
            yield typed, intended
            continue
        spaces = [
            (i, j)
            for (i, j), (next_i, next_j) in pairwise(align(typed, intended))
            if typed[i:next_i] == intended[j:next_j] == " "
        ]
        for (i, j), (next_i, next_j) in pairwise([(-1, -1), *spaces, (len(typed), len(intended))]):
            if typed[i + 1 : next_i] != intended[j + 1 : next_j]:
                yield typed[i + 1 : next_i], intended[j + 1 : next_j]
