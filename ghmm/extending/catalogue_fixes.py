"""Finds the corrections that are made again and again in a log or in labelled pairs."""

from collections import Counter
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher

from ghmm.engine.pipeline import Engine
from ghmm.text.tokens import Tokenizer

Words = tuple[str, ...]

_MAX_WORDS = 3
_MIN_SHARE = 0.6  # of the times that the words were typed


def usual_fixes(engine: Engine, pairs: Iterable[tuple[str, str, float]], min_count: float) -> dict[str, str]:
    """The typed words that `pairs` of (typed, intended, count) mostly correct in one way, with that correction."""
    tokenizer = Tokenizer(None, engine.model.tables.lexicon.stem, engine.tokenizer.rules)

    def words(text: str) -> Words:
        return tuple(key for sentence in tokenizer.sentences(text) for key, _ in sentence)

    texts = [(words(typed), None if typed == intended else words(intended), count) for typed, intended, count in pairs]
    fixes: dict[tuple[Words, Words], float] = Counter()
    for typed, intended, count in texts:
        for fix in _replacements(typed, intended) if intended else ():
            fixes[fix] += count
    seen = {before: 0.0 for before, _ in fixes}
    for typed, _, count in texts:
        for length in range(1, _MAX_WORDS + 1):
            for start in range(len(typed) - length + 1):
                if (run := typed[start : start + length]) in seen:
                    seen[run] += count
    return {
        " ".join(before): " ".join(after)
        for (before, after), count in fixes.items()
        if count >= max(min_count, _MIN_SHARE * seen[before])
    }


def _replacements(typed: Words, intended: Words) -> Iterator[tuple[Words, Words]]:
    """The changes of one word into some, or of some into one."""
    for change, start, end, other_start, other_end in SequenceMatcher(None, typed, intended).get_opcodes():
        before, after = typed[start:end], intended[other_start:other_end]
        if change == "replace" and len(before) == len(after):
            yield from (((old,), (new,)) for old, new in zip(before, after, strict=True))
        elif min(len(before), len(after)) == 1 and max(len(before), len(after)) <= _MAX_WORDS and change == "replace":
            yield before, after
