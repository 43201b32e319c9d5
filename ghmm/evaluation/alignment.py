"""What differs between two texts, found from the strings alone, so that any speller is scored alike."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import accumulate, pairwise
from typing import NamedTuple

from ghmm.evaluation.comparison import plain_words
from ghmm.results import StateType, Suggestion

OTHER = "other"
_LONG_TEXT = 2000  # words; beyond it an exact diff takes too long
_LARGEST_TABLE = 100_000  # cells in an alignment of letters
# A word or a sign, with the space before it.
_PIECE = re.compile(r"\s?(?:\w+(?:['’]\w+)*|\S)")

_Cuts = tuple[tuple[int, int], ...]  # places at which two texts are cut alike: the words before it in each


class WordEdit(NamedTuple):
    """The typed words from `start` up to `end` become `words`."""

    start: int
    end: int
    words: tuple[str, ...]

    @property
    def type(self) -> str:
        """The state type of this shape, or `OTHER` for words put in or left out."""
        read, given = self.end - self.start, len(self.words)
        if not read or not given:
            return OTHER
        if read == 1:
            return StateType.IN_WORD.value if given == 1 else StateType.SPLIT.value
        return StateType.MERGE.value if given == 1 else StateType.TRANSFER.value


def _differences(old: Sequence[str], new: Sequence[str]) -> Iterator[tuple[range, range]]:
    """The positions in `old` and in `new` of each stretch where a diff finds them to differ."""
    if old != new:
        matcher = SequenceMatcher(None, old, new, autojunk=len(new) > _LONG_TEXT)
        for kind, old_start, old_end, new_start, new_end in matcher.get_opcodes():
            if kind != "equal":
                yield range(old_start, old_end), range(new_start, new_end)


def missing(text: Sequence[str], reference: Sequence[str]) -> set[int]:
    """The positions in `reference` that a diff does not find in `text`."""
    return {at for _, positions in _differences(text, reference) for at in positions}


def closest(answers: Sequence[str], output: str, typed: str) -> str:
    """The answer that differs from `output` in the fewest words; among those, from `typed`."""
    if output in answers:
        return output

    def distance(text: str, answer: str) -> int:
        return sum(max(len(old), len(new)) for old, new in _differences(text.split(), answer.split()))

    return min(answers, key=lambda answer: (distance(output, answer), distance(typed, answer)))


def word_edits(typed: Sequence[str], result: Sequence[str]) -> set[WordEdit]:
    """The smallest edits that turn the words `typed` into the words `result`."""
    edits = set()
    for old, new in _differences(typed, result):
        before, after = typed[old.start : old.stop], result[new.start : new.stop]
        cuts = [(0, 0), *_shared_spaces(before, after), (len(before), len(after))]
        for (old_start, new_start), (old_end, new_end) in pairwise(cuts):
            if before[old_start:old_end] != after[new_start:new_end]:
                edits.add(WordEdit(old.start + old_start, old.start + old_end, tuple(after[new_start:new_end])))
    return edits


def _shared_spaces(old: Sequence[str], new: Sequence[str]) -> _Cuts:
    """The word boundaries that coincide when the letters are aligned: neighbouring edits part there."""
    if len(old) < 2 or len(new) < 2:
        return ()
    old_letters, new_letters = "".join(old).lower(), "".join(new).lower()
    if len(old_letters) * len(new_letters) > _LARGEST_TABLE:
        return tuple((at, at) for at in range(1, len(old))) if len(old) == len(new) else ()
    old_spaces, new_spaces = _spaces(old), _spaces(new)
    # Levenshtein's table. A cell is (distance, -len(cuts), cuts), so that of equal distances the most cuts win.
    row: list[tuple[int, int, _Cuts]] = [(j, 0, ()) for j in range(len(new_letters) + 1)]
    for i, old_letter in enumerate(old_letters, 1):
        above, row = row, [(i, 0, ())]
        for j, new_letter in enumerate(new_letters, 1):
            steps = ((above[j - 1], 0 if old_letter == new_letter else 1), (above[j], 1), (row[j - 1], 1))
            distance, _, cuts = min((so_far + cost, rank, cuts) for (so_far, rank, cuts), cost in steps)
            if i in old_spaces and j in new_spaces:
                last_old, last_new = cuts[-1] if cuts else (0, 0)
                if old_spaces[i] > last_old and new_spaces[j] > last_new:
                    cuts = (*cuts, (old_spaces[i], new_spaces[j]))
            row.append((distance, -len(cuts), cuts))
    _, _, cuts = row[-1]
    return cuts


def _spaces(words: Sequence[str]) -> dict[int, int]:
    """For each space between `words`, from the number of letters before it to the number of words."""
    letters_before = accumulate(len(word.lower()) for word in words[:-1])
    return {letters: count for count, letters in enumerate(letters_before, 1)}


def judge_edits(suggestion: Suggestion, answer: str) -> Iterator[tuple[float, bool]]:
    """The confidence of each edit, and whether a diff finds what it wrote in `answer`.

    Punctuation counts apart from words here, so that one edit is not blamed for a fault next to it.
    """
    pieces = list(_PIECE.finditer(" " + suggestion.text))
    starts, ends = [piece.start() - 1 for piece in pieces], [piece.end() - 1 for piece in pieces]
    wrong = missing(_PIECE.findall(" " + answer), [piece[0] for piece in pieces])
    shift = 0
    for edit in suggestion.edits:
        start = edit.start + shift
        touched = range(bisect_right(ends, start), bisect_left(starts, start + len(edit.replacement)))
        is_right = wrong.isdisjoint(touched) if edit.replacement else suggestion.text == answer
        yield edit.confidence, is_right
        shift += len(edit.replacement) - (edit.end - edit.start)


def judge_edits_leniently(suggestion: Suggestion, answer: str) -> Iterator[tuple[float, bool]]:
    """`judge_edits` under `plain_words`. An edit of case or punctuation alone is neither right nor wrong."""
    wrong = missing(plain_words(answer).split(), plain_words(suggestion.text).split())
    shift = 0
    for edit in suggestion.edits:
        if plain_words(edit.typed) != plain_words(edit.replacement):
            end = edit.start + shift + len(edit.replacement)
            words_to_end = len(plain_words(suggestion.text[:end]).split())
            written = range(words_to_end - len(plain_words(edit.replacement).split()), words_to_end)
            yield edit.confidence, wrong.isdisjoint(written)
        shift += len(edit.replacement) - (edit.end - edit.start)
